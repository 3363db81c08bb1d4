/** The short way in: start at {@link io.github.coreshape.CoreShape}. */
package io.github.coreshape;
