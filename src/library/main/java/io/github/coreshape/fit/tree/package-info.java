/** The search for the ranks of a tree, and for the best format. */
package io.github.coreshape.fit.tree;
