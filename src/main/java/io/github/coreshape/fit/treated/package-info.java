/** Fits of a tensor that is centred or scaled first. */
package io.github.coreshape.fit.treated;
