/** Tensors, their labels and their memory, and what every decomposition of one can do. */
package io.github.coreshape.tensor;
