/**
 * A Tucker decomposition to bits and back: the .csz format, which docs/compact-format.md defines.
 * {@code CompactFiles} frames an {@code FileBody} of parts, and {@code PartWriter} makes a part.
 * The constants of the format never change.
 */
package io.github.coreshape.codec;
