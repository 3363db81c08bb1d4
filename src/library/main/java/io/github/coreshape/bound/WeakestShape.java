package io.github.coreshape.bound;

import io.github.coreshape.shapes.Edges;
import io.github.coreshape.svd.Spectrum;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/**
 * Finds the shape within a budget for which some certificates prove the least. With one certificate
 * this is the paper's packing problem; with several, each shape takes the best of them.
 *
 * <p>It is a branch and bound over boxes of ranks. No shape in a box is below the box's largest
 * corner, as tails fall with the ranks, nor cheaper than its smallest.
 */
public final class WeakestShape {
  /** A search gives up after this many boxes, a few milliseconds, and then aims lower. */
  private static final int MOST_BOXES = 4000;

  /** It aims no more finely than at this share of the bound. */
  private static final double RESOLUTION = 2e-3;

  /** A shape must be weaker by this share to count, which is above the rounding of a sum. */
  private static final double WEAKER = 1e-12;

  private final Edges edges;
  private final List<CappedTails> certificates;
  private final long budget;

  private int[] weakest;
  private double aim;
  private int boxes;

  /** Starts from a shape within the budget. */
  WeakestShape(Edges edges, List<CappedTails> certificates, long budget, int[] start) {
    this.edges = edges;
    this.certificates = certificates;
    this.budget = budget;
    weakest = start;
  }

  /** Returns the most that any of the certificates proves at some ranks. */
  static double proven(Collection<CappedTails> certificates, int[] ranks) {
    double best = 0;
    for (CappedTails certificate : certificates) {
      best = Math.max(best, certificate.proven(ranks));
    }
    return best;
  }

  /** Returns the weakest shape that one search finds. */
  int[] ranks() {
    rulesOutLessThan(proven(certificates, weakest));
    return weakest;
  }

  /** Returns an RRE that no decomposition within the budget is below. */
  double bound() {
    double low = 0;
    double high = proven(certificates, weakest);
    for (double tried = high; high - low > RESOLUTION * high; tried = (low + high) / 2) {
      boolean ended = rulesOutLessThan(tried);
      low = ended ? aim : low;
      high = ended && aim == tried ? high : aim;
      if (high < Spectrum.ROUNDING) {
        break;
      }
    }
    return low;
  }

  /** Tells whether every decomposition within the budget is proven to be above an RRE. */
  boolean rulesOut(double rre) {
    double above = Math.nextUp(rre) * (1 + 2 * WEAKER);
    return rulesOutLessThan(above) && aim > rre;
  }

  /** Lowers the aim to each weaker shape that it meets, and tells whether it saw them all. */
  private boolean rulesOutLessThan(double rre) {
    aim = rre;
    boxes = 0;
    int[] largest = edges.smallest();
    Arrays.fill(largest, Integer.MAX_VALUE);
    visit(edges.smallest(), edges.usable(largest));
    return boxes <= MOST_BOXES;
  }

  private void visit(int[] low, int[] high) {
    if (aim == 0 || ++boxes > MOST_BOXES || !narrow(low, high)) {
      return;
    }
    if (edges.leastCost(high) <= budget) {
      weakest = high;
      aim = Math.min(aim, proven(certificates, high) * (1 - WEAKER));
      return;
    }
    int edge = widest(low, high);
    int middle = (int) Math.sqrt((double) low[edge] * high[edge]);
    int[] upperLow = low.clone();
    int[] lowerHigh = high.clone();
    upperLow[edge] = middle + 1;
    lowerHigh[edge] = middle;
    // The half with the weakest shape so far is the likelier to hold a weaker one.
    if (weakest[edge] > middle) {
      visit(upperLow, high);
      visit(low, lowerHigh);
    } else {
      visit(low, lowerHigh);
      visit(upperLow, high);
    }
  }

  /** Cuts from a box what is too dear or proven, and tells whether anything is left. */
  private boolean narrow(int[] low, int[] high) {
    for (boolean narrower = true; narrower; ) {
      if (edges.leastCost(low) > budget) {
        return false;
      }
      Arrays.setAll(high, edge -> edges.affordable(low, edge, high[edge], budget));
      int[] usable = edges.usable(high);
      Arrays.setAll(high, edge -> usable[edge]);
      narrower = false;
      for (CappedTails certificate : certificates) {
        double lacking = certificate.sumNeededFor(aim) - certificate.sum(high);
        for (int edge = 0; edge < low.length; edge++) {
          double enough = certificate.tail(edge, high[edge]) + lacking;
          while (low[edge] <= high[edge] && certificate.tail(edge, low[edge]) >= enough) {
            low[edge]++;
            narrower = true;
          }
          if (low[edge] > high[edge] || lacking <= 0) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** Returns the edge along which the ranks of a box differ by the largest factor. */
  public static int widest(int[] low, int[] high) {
    int widest = 0;
    for (int edge = 1; edge < low.length; edge++) {
      if ((long) high[edge] * low[widest] > (long) high[widest] * low[edge]) {
        widest = edge;
      }
    }
    return widest;
  }
}
