/** Fits as {@code .npz} files, one to a file or many. */
package io.github.coreshape.saved;
