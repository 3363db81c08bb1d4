/**
 * Files in and out. {@link io.github.coreshape.io.TensorFiles} reads and writes tensors, {@link
 * io.github.coreshape.io.FitFiles} fits, and {@link io.github.coreshape.io.Samples} has data to
 * start with. Each format has a class of its own, so a format's library loads only when it is used.
 */
package io.github.coreshape.io;
