/** Fits of a tensor with missing values. */
package io.github.coreshape.fit.missing;
