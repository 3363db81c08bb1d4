package io.github.coreshape.bound;

import io.github.coreshape.base.BadInputException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What anyone needs, besides the tensor, to check a lower bound: the steps that reduced it, and
 * then an order of the edges, with a threshold for each. docs/bound.md has the proof and a checker
 * in NumPy.
 *
 * <p>An edge cuts the modes in two, and one rank of the decomposition limits that cut. A Tucker
 * decomposition has an edge for each mode.
 *
 * @param edges each edge as the modes on one of its sides, in the order in which they are taken
 * @param thresholds for each edge, the cap on its squared singular values, as a share of ‖X‖²
 */
public record Certificate(List<Blocks> blocks, List<List<Integer>> edges, List<Double> thresholds) {
  /** The start of every certificate. */
  static final Certificate NONE = new Certificate(List.of(), List.of());

  /**
   * A step that cuts a mode into {@code count} blocks and leaves {@code kept} rows of each. A
   * block's threshold is the first value that it drops.
   */
  public record Blocks(int mode, int count, int kept) {}

  /** Copies the lists. There must be as many thresholds as edges. */
  public Certificate {
    blocks = blocks == null ? List.of() : List.copyOf(blocks); // A saved fit may lack them.
    edges = edges.stream().map(List::copyOf).toList();
    thresholds = List.copyOf(thresholds);
    if (edges.size() != thresholds.size()) {
      throw new BadInputException(
          "A certificate has %d edges and %d thresholds: give one threshold for each edge.",
          edges.size(), thresholds.size());
    }
  }

  /** Makes a certificate that starts on X itself. */
  public Certificate(List<List<Integer>> edges, List<Double> thresholds) {
    this(List.of(), edges, thresholds);
  }

  Certificate then(Blocks step) {
    return new Certificate(with(blocks, step), edges, thresholds);
  }

  Certificate then(Set<Integer> side, double threshold) {
    return new Certificate(
        blocks, with(edges, side.stream().sorted().toList()), with(thresholds, threshold));
  }

  private static <T> List<T> with(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }
}
