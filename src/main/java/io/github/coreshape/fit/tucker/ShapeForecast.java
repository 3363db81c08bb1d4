package io.github.coreshape.fit.tucker;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.tucker.Hooi;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The smallest decomposition found that reaches an RRE, where sweeps and passes over X are dear.
 *
 * <p>A first sweep, the later ones and the polish on X each lower the errors of neighbouring shapes
 * by nearly one factor. So one run foretells which shapes are just enough, and only those are
 * tried.
 */
final class ShapeForecast {
  /** A look in the box, and another polish, must promise to save this share of the size. */
  private static final double WORTH_A_LOOK = 0.001;

  private static final double WORTH_A_POLISH = 0.005;

  /** After this many polishes that miss the target, nothing more is hoped of one. */
  private static final int MOST_MISSES = 2;

  /** The usual factors of a polish: after a sketch, and after the true vectors. */
  private static final double AFTER_A_SKETCH = 0.995;

  private static final double AFTER_THE_HOSVD = 0.999;

  /** A shape is looked at if it may gain this share more than its nearest neighbour did. */
  private static final double LUCK = 0.04;

  /** It may gain this share of the error more, however little that neighbour gained. */
  private static final double LEAST_LUCK = 0.001;

  /** The shapes of each kind that are considered for one heat. */
  private static final int CONSIDERED = 32;

  private static final int HOPEFUL_HEATS = 3;

  /** The shapes of a last race just below the answer. */
  private static final int FIELD = 6;

  private final CoreBox box;
  private final Race race;
  private final double target;

  /** For each shape that was looked at, its error after the first round over its truncation's. */
  private final Map<Shape, Double> firstRound = new LinkedHashMap<>();

  private double settling = 1;
  private double polishing;

  private final Set<Shape> raced = new HashSet<>();
  private final Set<Shape> missed = new HashSet<>();

  private ShapeForecast(CoreBox box, Race race, double target) {
    this.box = box;
    this.race = race;
    this.target = target;
    polishing = box.bases.isSketch() ? AFTER_A_SKETCH : AFTER_THE_HOSVD;
  }

  /** Climbs down from a shape whose truncation reaches the target, or is the nearest to it. */
  static Hooi.Result below(Shape enough, CoreBox box, Race race, Hooi hooi, double target) {
    return new ShapeForecast(box, race, target).descend(enough, hooi);
  }

  private Hooi.Result descend(Shape enough, Hooi hooi) {

    look(List.of(enough));
    settle(enough);
    Hooi.Result best = null;
    for (Shape next = choose(size(enough), HOPEFUL_HEATS); next != null; ) {
      Hooi.Result polished = box.polish(hooi, race.result(next));
      polishing = polished.rre() / race.result(next).rre();

      if (polished.rre() > target) {
        missed.add(next);
        polishing = missed.size() < MOST_MISSES ? polishing : 1;
      } else if (best != null || !missed.isEmpty()) {
        return polished;
      } else {
        best = polished;
      }
      next =
          choose(
              best == null
                  ? size(enough)
                  : (long) (size(best.tucker().shape()) * (1 - WORTH_A_POLISH)),
              1);
    }
    return best != null ? best : box.polish(hooi, race.result(enough));
  }

  /** Returns the smallest shape found within a budget that should reach the target, settled. */
  private @Nullable Shape choose(long budget, int hopefulHeats) {
    for (int hopes = hopefulHeats; ; hopes--) {
      Shape leader =
          race.runners().stream()
              .filter(
                  shape ->
                      size(shape) <= budget && !missed.contains(shape) && expected(shape) <= target)
              .min(Comparator.comparingLong(this::size).thenComparingDouble(this::expected))
              .orElse(null);
      long most = leader == null ? budget : (long) (size(leader) * (1 - WORTH_A_LOOK));
      List<Shape> heat = heat(most, hopes > 0);
      if (!heat.isEmpty()) {
        look(heat);
      } else if (leader != null && !race.isSettled(leader)) {
        settle(leader);
      } else if (leader == null || !box.sweepsAreCheap(leader) || !raced.add(leader)) {
        return leader;
      } else {
        // At small ranks the factors differ too much to foretell, but a whole race costs little.
        List<Shape> field = box.shapes.favourites(size(leader) - 1, FIELD);
        race.runAndClimb(field, size(leader) - 1, FIELD / 2);
      }
    }
  }

  /**
   * Returns the cheapest new shapes within a budget that may be enough. Without hope they must be
   * so at the worst factor seen; each failure makes that worse, so the trials come to an end.
   */
  private List<Shape> heat(long budget, boolean hopeful) {
    double inBox = target / settling / polishing;
    Stream<Shape> shapes =
        box
            .shapes
            .cheapest(inBox / Collections.max(firstRound.values()), budget, CONSIDERED)
            .stream();
    if (hopeful) {
      ToDoubleFunction<Shape> foretold =
          shape -> box.truncatedRre(shape.toArray()) * nearest(shape);
      // First the cheapest that should be enough, and then the likeliest that may be.
      shapes =
          Stream.of(
                  shapes,
                  box
                      .shapes
                      .cheapest(inBox / Collections.min(firstRound.values()), budget, CONSIDERED)
                      .stream(),
                  box.shapes.favourites(budget, CONSIDERED).stream())
              .flatMap(some -> some)
              .distinct()
              .filter(
                  shape -> box.truncatedRre(shape.toArray()) * withLuck(nearest(shape)) <= inBox)
              .sorted(
                  Comparator.<Shape>comparingDouble(
                          shape -> Math.max(inBox, foretold.applyAsDouble(shape)))
                      .thenComparingLong(this::size));
    }
    return shapes.filter(shape -> !race.runners().contains(shape)).limit(Race.HEAT).toList();
  }

  private static double withLuck(double factor) {
    return factor - LUCK * (1 - factor) - LEAST_LUCK;
  }

  /** Returns the factor of the first round of the shape whose ranks are nearest by their ratios. */
  private double nearest(Shape shape) {
    ToDoubleFunction<Shape> distance =
        other ->
            IntStream.range(0, shape.order())
                .mapToDouble(n -> Math.abs(Math.log((double) other.rank(n) / shape.rank(n))))
                .sum();
    return Collections.min(
            firstRound.entrySet(), Map.Entry.comparingByKey(Comparator.comparingDouble(distance)))
        .getValue();
  }

  private double expected(Shape shape) {
    return race.result(shape).rre() * (race.isSettled(shape) ? 1 : settling) * polishing;
  }

  private void look(List<Shape> shapes) {
    race.look(shapes);
    shapes.forEach(
        shape ->
            firstRound.put(shape, race.result(shape).rre() / box.truncatedRre(shape.toArray())));
  }

  private void settle(Shape shape) {
    double before = race.result(shape).rre();
    race.settle(List.of(shape));
    settling = race.result(shape).rre() / before;
  }

  private long size(Shape shape) {
    return box.bases.space.cost(shape.toArray());
  }
}
