/**
 * Tree tensor networks (Section 5): tensor trains, hierarchical Tucker and any other tree, their
 * error bounds, and the choice of their ranks under a budget. Start at {@link
 * io.github.coreshape.tree.TreeSvd}.
 */
package io.github.coreshape.tree;
