/** The search for the shape of a Tucker decomposition. */
package io.github.coreshape.fit.tucker;
