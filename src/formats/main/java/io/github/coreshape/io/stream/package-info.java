/** Tensors whose entries are made from a file as they are read. */
package io.github.coreshape.io.stream;
