/**
 * From a {@link io.github.coreshape.fit.Goal} and a {@link io.github.coreshape.fit.Format} to a
 * fit.
 */
package io.github.coreshape.fit;
