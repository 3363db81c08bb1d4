/**
 * Dense tensors, their unfoldings, mode products and leading singular vectors. This is the only
 * package that holds pointers or calls BLAS.
 */
package io.github.coreshape.tensor;
