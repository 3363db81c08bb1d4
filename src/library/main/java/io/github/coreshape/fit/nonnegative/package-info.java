/** Tucker decompositions whose core and factors are all at least 0, so that they read as parts. */
package io.github.coreshape.fit.nonnegative;
