/** Tells the signal of a tensor from its noise, and chooses the ranks that the signal needs. */
package io.github.coreshape.fit.noise;
