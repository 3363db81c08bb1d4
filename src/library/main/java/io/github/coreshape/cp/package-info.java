/** The CP decomposition, and the small matrices that it is made of. */
package io.github.coreshape.cp;
