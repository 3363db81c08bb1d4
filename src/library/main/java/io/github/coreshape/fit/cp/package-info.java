/** Fits CP decompositions, and says whether their components can be trusted. */
package io.github.coreshape.fit.cp;
