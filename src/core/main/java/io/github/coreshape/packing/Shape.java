package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A core shape r = (R₀, …, R_{N−1}): one rank for each mode, or for each edge of a tree.
 *
 * <pre>{@code
 * Shape.of(30, 29, 33).equals(Shape.parse("30x29x33"))
 * }</pre>
 *
 * @param ranks the ranks, each at least 1
 */
public record Shape(List<Integer> ranks) {
  /** Checks that every rank is at least 1. */
  public Shape {
    ranks = List.copyOf(ranks);
    for (int mode = 0; mode < ranks.size(); mode++) {
      if (ranks.get(mode) < 1) {
        throw new BadInputException(
            "Rank %d of mode %d is out of range: a rank is at least 1.", ranks.get(mode), mode);
      }
    }
  }

  /** Returns the shape with these ranks. */
  public static Shape of(int... ranks) {
    return new Shape(Arrays.stream(ranks).boxed().toList());
  }

  /** Reads ranks written as {@code 30x29x33}. */
  public static Shape parse(String text) {
    String[] parts = text.split("[xX×,]", -1);
    try {
      return of(Arrays.stream(parts).mapToInt(part -> Integer.parseInt(part.strip())).toArray());
    } catch (NumberFormatException e) {
      throw new BadInputException("'%s' is not a shape: write whole ranks such as 30x29x8.", text)
          .causedBy(e);
    }
  }

  /** Returns N, the number of ranks. */
  public int order() {
    return ranks.size();
  }

  /** Returns the rank of one mode, counted from 0. */
  public int rank(int mode) {
    return ranks.get(mode);
  }

  /** Returns this shape with one rank replaced. */
  public Shape with(int mode, int rank) {
    int[] changed = toArray();
    changed[mode] = rank;
    return of(changed);
  }

  /** Returns the ranks in a new array. */
  public int[] toArray() {
    return ranks.stream().mapToInt(Integer::intValue).toArray();
  }

  @Override
  public String toString() {
    return ranks.stream().map(String::valueOf).collect(Collectors.joining("x"));
  }
}
