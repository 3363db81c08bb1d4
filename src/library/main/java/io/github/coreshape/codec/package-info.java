/**
 * A Tucker decomposition to bits and back: the .csz format, which docs/compact-format.md defines.
 * {@code CompactFiles} frames a {@code FileBody} of parts, and {@code PartCoder} makes a part. The
 * constants of the format never change.
 */
package io.github.coreshape.codec;
