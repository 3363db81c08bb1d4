/** Saved fits. */
package io.github.coreshape.io.saved;
