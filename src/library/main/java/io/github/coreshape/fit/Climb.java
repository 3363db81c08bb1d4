package io.github.coreshape.fit;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.packing.Shape;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Hill climbing over shapes, in which no shape is tried twice.
 *
 * @param <T> what trying a shape gives
 */
public final class Climb<T> {
  private final Function<Shape, T> trial;
  private final Comparator<T> bestFirst;
  private final Map<Shape, T> tried = new LinkedHashMap<>();

  /** Takes a trial that any core may run, and the error by which trials are compared. */
  public Climb(Function<Shape, T> trial, ToDoubleFunction<T> error) {
    this.trial = trial;
    bestFirst = Comparator.comparingDouble(error);
  }

  /** Returns the trial of one shape. */
  public T at(Shape shape) {
    return best(List.of(shape));
  }

  /** Tries the new ones among some shapes, side by side. Of equal trials the first wins. */
  public T best(List<Shape> shapes) {
    List<Shape> fresh = shapes.stream().distinct().filter(this::isNew).toList();
    List<T> trials = Cores.map(fresh, trial);
    IntStream.range(0, fresh.size()).forEach(i -> tried.put(fresh.get(i), trials.get(i)));
    return Collections.min(shapes.stream().map(tried::get).toList(), bestFirst);
  }

  /** Starts at the best of some shapes, and moves to the best neighbour while that is better. */
  public T from(List<Shape> starts, Function<T, List<Shape>> neighbours) {
    for (T leader = best(starts); ; ) {
      List<Shape> near = neighbours.apply(leader);
      T challenger = near.isEmpty() ? leader : best(near);
      if (bestFirst.compare(challenger, leader) >= 0) {
        return leader;
      }
      leader = challenger;
    }
  }

  /** Tells whether a shape has not been tried yet. */
  public boolean isNew(Shape shape) {
    return !tried.containsKey(shape);
  }

  /** Returns all trials so far, in the order in which they were asked for. */
  public List<T> trials() {
    return List.copyOf(tried.values());
  }
}
