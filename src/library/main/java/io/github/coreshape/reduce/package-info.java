/** The reduction of a large tensor to a small one, in which fits are sought and bounds proven. */
package io.github.coreshape.reduce;
