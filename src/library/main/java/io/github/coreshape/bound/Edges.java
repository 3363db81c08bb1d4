package io.github.coreshape.bound;

import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.ShapeSpace;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What a proof must know of a format: how each rank cuts the modes in two, and which ranks a budget
 * can pay for. The cuts must be those of one tree.
 */
public interface Edges {
  /** Returns, for each edge, the modes on one of its sides. */
  List<Set<Integer>> sides();

  /** Returns the smallest ranks that are allowed. */
  int[] smallest();

  /**
   * Lowers ranks to what is allowed and of use. Every decomposition at the given ranks or below
   * equals one at the returned ranks or below, which is no larger.
   */
  int[] usable(int[] ranks);

  /**
   * Returns a count of numbers that no usable shape with at least these ranks is below. For a
   * usable shape it is its cost.
   */
  long leastCost(int[] ranks);

  /** Returns the edges of a Tucker decomposition, one for each mode. */
  static Edges of(ShapeSpace space) {
    return new Edges() {
      @Override
      public List<Set<Integer>> sides() {
        return IntStream.range(0, space.order()).mapToObj(Set::of).toList();
      }

      @Override
      public int[] smallest() {
        return space.smallest();
      }

      @Override
      public int[] usable(int[] ranks) {
        return space.usable(ranks);
      }

      @Override
      public long leastCost(int[] ranks) {
        return space.leastCost(ranks);
      }
    };
  }

  /** Returns the edges of a train or a tree. */
  static Edges of(TreeLayout layout) {
    return new Edges() {
      @Override
      public List<Set<Integer>> sides() {
        return layout.sides();
      }

      @Override
      public int[] smallest() {
        return layout.ones();
      }

      @Override
      public int[] usable(int[] ranks) {
        return layout.usable(ranks);
      }

      @Override
      public long leastCost(int[] ranks) {
        return layout.leastCost(ranks);
      }
    };
  }
}
