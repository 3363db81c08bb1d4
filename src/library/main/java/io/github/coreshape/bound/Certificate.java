package io.github.coreshape.bound;

import io.github.coreshape.base.BadInputException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What anyone needs, besides the tensor, to check a lower bound: an order of the edges, with a
 * threshold for each. docs/bound.md has the proof and a checker in NumPy.
 *
 * <p>An edge cuts the modes in two, and one rank of the decomposition limits that cut. A Tucker
 * decomposition has an edge for each mode.
 *
 * @param edges each edge as the modes on one of its sides, in the order in which they are taken
 * @param thresholds for each edge, the cap on its squared singular values, as a share of ‖X‖²
 */
public record Certificate(List<List<Integer>> edges, List<Double> thresholds) {
  /** The start of every certificate. */
  static final Certificate NONE = new Certificate(List.of(), List.of());

  /** Copies the lists, which must be of one length. */
  public Certificate {
    edges = edges.stream().map(List::copyOf).toList();
    thresholds = List.copyOf(thresholds);
    if (edges.size() != thresholds.size()) {
      throw new BadInputException(
          "A certificate has %d edges and %d thresholds: give one threshold for each edge.",
          edges.size(), thresholds.size());
    }
  }

  /** Returns this certificate with one more edge. */
  Certificate then(Set<Integer> side, double threshold) {
    return new Certificate(
        Stream.concat(edges.stream(), Stream.of(side.stream().sorted().toList())).toList(),
        Stream.concat(thresholds.stream(), Stream.of(threshold)).toList());
  }
}
