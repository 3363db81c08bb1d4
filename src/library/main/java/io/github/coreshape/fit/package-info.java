/** From a {@code Goal} and a {@code Format} to a fit. */
package io.github.coreshape.fit;
