package io.github.coreshape.fit.missing;

/**
 * A part of a network, in those of its rows that some entries need. A row stands for the indices of
 * the part's modes. This class is a node, whose values are given.
 */
class SampledTerm {
  int rows = 1;
  double[] values = {};

  /** The derivatives of some number by the values. */
  double[] derivatives = {};

  /** Computes the values from those of the nodes. */
  void forward() {}

  /** Passes the derivatives on to the nodes. */
  void backward() {}
}
