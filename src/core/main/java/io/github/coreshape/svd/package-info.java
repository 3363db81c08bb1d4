/** Leading singular vectors of an unfolding, and tails that are proven. */
package io.github.coreshape.svd;
