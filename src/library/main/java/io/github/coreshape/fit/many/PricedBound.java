package io.github.coreshape.fit.many;

import io.github.coreshape.bound.Prover;
import io.github.coreshape.bound.WeakestShape;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * Proves a least value of RRE + λ · size, over all Tucker decompositions of one tensor and all
 * choices of the modes that have no factor.
 *
 * <p>No decomposition whose ranks lie in a box has less error than the certificates prove at the
 * box's largest corner, or fewer numbers than its smallest corner needs. The box for which this
 * proves the least is halved, until it is one shape. That shape then gets a certificate of its own.
 */
record PricedBound(Prover prover, ShapeSpace space, double price) {
  /** Each round adds a certificate. On networks, twice as many raise the bound by under 1%. */
  private static final int MOST_ROUNDS = 8;

  /** Kernels need a few thousand. With many modes the search ends early, and proves less. */
  private static final int MOST_BOXES = 50_000;

  /** No more is proven once the bound is within this factor of a value that is reached. */
  private static final double TIGHT = 1.005;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Box(int[] low, int[] high, double cost) {}

  /** Returns the bound, given a value that some decomposition has. */
  double below(double reached) {
    Box weakest = weakest();
    int tries = 1; // So the prover takes the modes that lose the most first.
    for (int round = 0; round < MOST_ROUNDS && weakest.cost * TIGHT < reached; round++) {
      double before = weakest.cost;
      prover.serve(weakest.high, reached, tries);
      weakest = weakest();
      tries += weakest.cost == before ? 1 : 0;
    }
    return weakest.cost;
  }

  private Box weakest() {
    PriorityQueue<Box> boxes = new PriorityQueue<>(Comparator.comparingDouble(Box::cost));
    add(boxes, space.smallest(), IntStream.range(0, space.order()).map(space::most).toArray());
    while (true) {
      Box box = boxes.remove();
      int mode = WeakestShape.widest(box.low, box.high);
      if (box.low[mode] == box.high[mode] || boxes.size() > MOST_BOXES) {
        return box;
      }
      int[] lowerHigh = box.high.clone();
      int[] upperLow = box.low.clone();
      lowerHigh[mode] = (int) Math.sqrt((double) box.low[mode] * box.high[mode]);
      upperLow[mode] = lowerHigh[mode] + 1;
      add(boxes, box.low, lowerHigh);
      add(boxes, upperLow, box.high);
    }
  }

  /** Leaves out the ranks that no tensor has, in which one is above the product of the others. */
  private void add(PriorityQueue<Box> boxes, int[] low, int[] most) {
    int[] high = space.usable(most);
    if (IntStream.range(0, low.length).allMatch(mode -> low[mode] <= high[mode])) {
      boxes.add(new Box(low, high, prover.at(high) + price * (double) leastSize(space, low)));
    }
  }

  /** Returns the fewest numbers that hold these ranks, if any mode may go without a factor. */
  static long leastSize(ShapeSpace space, int[] ranks) {
    return leastSize(space, ranks, 0, ShapeSpace.coreCost(ranks));
  }

  private static long leastSize(ShapeSpace space, int[] ranks, int mode, long core) {
    if (mode == ranks.length) {
      return core;
    }
    long factor = space.price(mode) * ranks[mode];
    long withFactor = factor + leastSize(space, ranks, mode + 1, core);
    // The core only grows from here on, so a whole mode that does not pay now never will.
    long widened = core / ranks[mode] * space.most(mode);
    return widened - core < factor
        ? Math.min(withFactor, leastSize(space, ranks, mode + 1, widened))
        : withFactor;
  }
}
