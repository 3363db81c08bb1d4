/**
 * Compact fits: the .csz format, which docs/compact-format.md defines, and the search for a small
 * file. {@code CompactFiles} and {@code PartCoder} are the way into the first, and {@code
 * Compressor} into the second. The constants of the format never change; those of the search may.
 */
package io.github.coreshape.io.saved.compact;
