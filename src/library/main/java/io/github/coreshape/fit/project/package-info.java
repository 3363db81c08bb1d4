/** New data on the factors of a fit. */
package io.github.coreshape.fit.project;
