package io.github.coreshape.fit.nonnegative;

import static java.util.Comparator.comparingDouble;

import io.github.coreshape.fit.tucker.IdleRanks;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses ranks within a budget by the non-negative error. From a first shape it tries more and
 * less of each mode, with the other modes making up the budget, and moves for as long as that
 * helps.
 */
record ShapeClimb(Tensor x, ShapeSpace space) {
  /** A move changes a rank by this share. Smaller ones drown in the luck of each start. */
  private static final double MOVE = 0.25;

  /** Returns the best shape found within a budget, from one of about these proportions. */
  Shape from(Shape proportions, long budget) {
    Shape first = scaled(proportions, budget);
    try (Compressed compressed = new Compressed(x, space, first)) {
      Map<Shape, Double> tried = new LinkedHashMap<>();
      for (Shape leader = first; ; ) {
        List<Shape> fresh =
            Stream.concat(Stream.of(leader), moves(leader))
                .map(shape -> scaled(shape, budget, compressed.room()::rank))
                .distinct()
                .filter(shape -> !tried.containsKey(shape))
                .toList();
        if (fresh.isEmpty()) {
          return leader;
        }
        List<Double> errors = Cores.map(fresh, compressed::trial);
        IntStream.range(0, fresh.size()).forEach(i -> tried.put(fresh.get(i), errors.get(i)));
        leader = Collections.min(tried.entrySet(), Map.Entry.comparingByValue()).getKey();
      }
    }
  }

  private Stream<Shape> moves(Shape shape) {
    return IntStream.range(0, shape.order())
        .filter(mode -> space.least(mode) < space.most(mode))
        .boxed()
        .flatMap(
            mode -> {
              int rank = shape.rank(mode);
              int step = (int) Math.ceil(MOVE * rank);
              return Stream.of(
                  shape.with(mode, rank + step), shape.with(mode, Math.max(1, rank - step)));
            });
  }

  /** Returns a shape that fills a budget, as nearly in these proportions as the limits allow. */
  Shape scaled(Shape proportions, long budget) {
    return scaled(proportions, budget, space::most);
  }

  private Shape scaled(Shape proportions, long budget, IntUnaryOperator room) {
    int[] ranks = space.smallest();
    while (true) {
      Optional<Integer> behind =
          IntStream.range(0, ranks.length)
              .filter(n -> ranks[n] < Math.min(room.applyAsInt(n), space.largest(n, ranks, budget)))
              .boxed()
              .min(comparingDouble(n -> (ranks[n] + 1.0) / proportions.rank(n)));
      if (behind.isEmpty()) {
        break;
      }
      ranks[behind.get()]++;
    }
    // A rank above the product of the others is idle here too: Uₙ G₍ₙ₎ is a factor with no more.
    Shape enough = IdleRanks.without(Shape.of(ranks), space);
    Arrays.setAll(ranks, n -> Math.max(enough.rank(n), space.least(n)));
    return Shape.of(ranks);
  }
}
