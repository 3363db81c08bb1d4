/** Fits of a tensor that is centred or scaled first, and the notes that say when that is needed. */
package io.github.coreshape.fit.treated;
