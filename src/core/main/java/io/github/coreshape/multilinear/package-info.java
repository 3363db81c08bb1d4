/** Mode products, and the other steps on tensors that the decompositions are written in. */
package io.github.coreshape.multilinear;
