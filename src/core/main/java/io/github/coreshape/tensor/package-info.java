/** Dense tensors: their labels, storage, unfoldings and mode products. */
package io.github.coreshape.tensor;
