package io.github.coreshape.bound;

import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.ShortSide;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Makes the proof of {@link CappedTails} on one tensor, edge after edge. It keeps the singular
 * values of X itself, with which many certificates start.
 */
final class Chain {
  /** An eigenproblem of this side takes several seconds. A longer side is proven in blocks. */
  private static final int LONGEST_SIDE = 4096;

  /** Blocks this many times as high as the rank keep about 11/12 of a flat tail. */
  private static final int BLOCK_RANKS = 12;

  /** Ranks count as at least this there, so that BLAS runs at its full rate. */
  private static final int LEAST_BLOCK_RANK = 32;

  /** A threshold seldom passes on more than twice its rank and this many more. */
  private static final int SPARE_VECTORS = 16;

  /** A certificate, and what it proves. */
  record Proof(Certificate certificate, CappedTails tails) {}

  private final Tensor x;
  private final int edges;
  private final Map<Set<Integer>, ShortSide> ofX = new HashMap<>();

  Chain(Tensor x, int edges) {
    this.x = x;
    this.edges = edges;
  }

  /**
   * Returns the longest side whose Gram matrix is formed whole: four of them must fit in memory.
   */
  static int longestSide() {
    return (int) Math.min(LONGEST_SIDE, Math.sqrt(Memory.limit() / 4.0 / Double.BYTES));
  }

  /** Takes singular values of X that are at hand, and returns Lemma A.3 for their edge. */
  Proof adopt(int edge, Set<Integer> side, ShortSide svd) {
    // Right vectors depend on the order in which the other modes were laid out.
    if (svd.vectors() != null && !svd.isTall() && side.size() == 1) {
      ofX.put(side, svd);
    }
    return new Proof(
        new Certificate(List.of(sorted(side)), List.of(1.0)),
        CappedTails.none(edges, x.size())
            .charging(edge, svd, Math.pow(svd.norm() / x.norm(), 2), 1, 0));
  }

  /** Tells whether a step on X itself has its singular values already. */
  boolean knows(Plan.Step step, double rre) {
    ShortSide svd = ofX.get(step.side());
    return svd != null && svd.precision().compareTo(Precision.forBound(rre, step.rank())) >= 0;
  }

  /**
   * Follows a plan. Each edge may also be the last, uncapped, which costs nothing more; so there is
   * one certificate for each.
   *
   * @param heights for each step, its threshold over the first value that its rank drops
   * @param rre about what is to be proven, which decides the precision
   */
  List<Proof> follow(Plan plan, double[] heights, double rre) {
    List<Proof> proofs = new ArrayList<>();
    List<List<Integer>> sides = new ArrayList<>();
    List<Double> thresholds = new ArrayList<>();
    CappedTails charged = CappedTails.none(edges, x.size());
    double moved = 0;
    Remainder y = Remainder.of(x);
    try {
      for (int at = 0; at < heights.length; at++) {
        Plan.Step step = plan.steps().get(at);
        y = y.merging(step.side()).readyFor(step.side(), rre < Spectrum.RESIDUAL_BELOW);
        ShortSide svd = singularValues(y, step, sides.isEmpty(), at + 1 == heights.length, rre);
        if (svd == null) {
          break;
        }
        double weight = Math.pow(svd.norm() / y.unit(), 2);
        sides.add(sorted(step.side()));
        thresholds.add(1.0);
        proofs.add(
            new Proof(
                new Certificate(sides, thresholds),
                charged.charging(step.edge(), svd, weight, 1, moved)));
        double[] w = Arrays.stream(svd.spectrum().shares()).map(share -> weight * share).toArray();
        double t = threshold(svd, w, step.rank(), heights[at]);
        double[] above = Arrays.stream(w).filter(value -> value > t).toArray();
        if (at + 1 == heights.length || above.length == 0 || !Double.isFinite(1 / y.unit())) {
          break;
        }
        thresholds.set(at, t);
        charged = charged.charging(step.edge(), svd, weight, t, moved);
        moved += rounding(svd);
        y = y.lowered(y.axis(step.side()), svd, above, t);
      }
    } finally {
      y.close();
    }
    return proofs;
  }

  /** Returns a threshold near a rank, but none that would pass on a value without a vector. */
  private static double threshold(ShortSide svd, double[] w, int rank, double height) {
    Tensor vectors = svd.vectors();
    int count = vectors == null ? 0 : (int) vectors.dim(1);
    double least = count == svd.length() ? 0 : w[Math.min(count, w.length - 1)];
    return Math.max(least, rank >= svd.length() ? 0 : height * w[Math.min(rank, w.length - 1)]);
  }

  /**
   * Returns how far, over ‖X‖, passing on may move Y. The vectors are orthonormal only up to
   * LAPACK's rounding, and each entry of a product is a sum over one side. The product is made up
   * to twice.
   */
  private double rounding(ShortSide svd) {
    double ofProduct = Math.sqrt((double) x.size());
    return 2 * ShortSide.ROUNDOFF * svd.length() * (ShortSide.LAPACK_ROUNDOFFS + ofProduct);
  }

  /** Returns null if memory does not allow them. */
  private @Nullable ShortSide singularValues(
      Remainder y, Plan.Step step, boolean first, boolean last, double rre) {
    int axis = y.axis(step.side());
    long length = y.y().dims()[axis];
    long side = Math.min(length, y.y().size() / length);
    int count = (int) Math.min(side, 2L * step.rank() + SPARE_VECTORS);
    Precision precision = Precision.forBound(rre, step.rank());
    boolean held = y.y().pending().isEmpty();
    if (first && knows(step, rre)) {
      return ofX.get(step.side());
    } else if (side > longestSide()) {
      int height =
          Math.min(longestSide() / 2, BLOCK_RANKS * Math.max(LEAST_BLOCK_RANK, step.rank()));
      return held ? ShortSide.inBlocks(y.y().x(), axis, height) : null;
    } else if (!held && (precision == Precision.QR || y.y().slabMode(axis).isEmpty())) {
      return null;
    }
    ShortSide svd = ShortSide.of(y.y(), axis, last && !first ? 0 : count, precision);
    if (first) {
      ofX.put(step.side(), svd);
    }
    return svd;
  }

  private static List<Integer> sorted(Set<Integer> side) {
    return side.stream().sorted().toList();
  }
}
