package io.github.coreshape.course;

import static io.github.coreshape.report.html.Svg.BLUE;
import static io.github.coreshape.report.html.Svg.GREEN;
import static io.github.coreshape.report.html.Svg.INK;
import static io.github.coreshape.report.html.Svg.ORANGE;
import static io.github.coreshape.report.html.Svg.RED;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Picture;
import io.github.coreshape.report.html.Svg;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The diagrams of lesson 03, for packing problems that are small enough to see whole. */
public final class PackingDiagrams {
  private static final int MOST_VALUES = 60;
  private static final int LONGEST_MODE = 16;
  private static final int BAR = 28;
  private static final int TALLEST_BAR = 60;
  private static final int ROW = 140;
  private static final int CELL = 36;

  private PackingDiagrams() {}

  /**
   * Draws the lists as bars, filled where a shape keeps them, and below them the optimum's.
   *
   * @throws BadInputException if the lists hold more than 60 values
   */
  public static Picture lists(PackingProblem problem, String name, Shape shape) {
    int values = IntStream.range(0, problem.order()).map(n -> problem.sequence(n).length).sum();
    Small.requireRoom(values <= MOST_VALUES, "lists with " + MOST_VALUES + " values");
    Svg s = new Svg();
    bars(s, 0, problem, name, shape);
    double width = bars(s, ROW, problem, "the optimum", optimum(problem));
    return s.picture(width, 2 * ROW, "What " + name + " and the optimum keep of each list");
  }

  /** Draws one row, and returns where it ends. */
  private static double bars(Svg s, int top, PackingProblem problem, String name, Shape shape) {
    s.note(10, top + 45, name + ", " + shape);
    s.note(10, top + 65, "keeps " + Text.number(problem.objective(shape)));
    s.note(10, top + 85, "costs " + problem.cost(shape) + " of " + problem.budget());
    double largest =
        IntStream.range(0, problem.order())
            .mapToDouble(n -> Arrays.stream(problem.sequence(n)).max().orElse(0))
            .reduce(Double.MIN_VALUE, Math::max);
    double left = 180;
    for (int mode = 0; mode < problem.order(); mode++) {
      double[] values = problem.sequence(mode);
      String colour = Picture.colour(mode);
      for (int i = 0; i < values.length; i++) {
        double height = TALLEST_BAR * values[i] / largest;
        boolean kept = i < shape.rank(mode);
        double x = left + BAR * i;
        s.rect(x, top + 95 - height, BAR - 5, height, kept ? colour : INK, kept ? 0.8 : 0);
        s.text(x + (BAR - 5) / 2.0, top + 84 - height, Text.number(values[i]));
      }
      s.note(left, top + 110, "mode " + mode + ", length " + problem.dims()[mode]);
      left += Math.max(BAR * values.length, 140) + 30;
    }
    return left;
  }

  /**
   * Draws all shapes of order 2 with their objectives, and marks the feasible ones and the optimum.
   *
   * @throws BadInputException if a mode is longer than 16, or the order is not 2
   */
  public static Picture shapes(PackingProblem problem) {
    return shapes(problem, "", shape -> false);
  }

  /** Does the same, and also marks the feasible shapes that a search tries and the best of them. */
  public static Picture shapes(PackingProblem problem, String search, Predicate<Shape> tried) {
    long[] dims = problem.dims();
    boolean small = dims.length == 2 && Math.max(dims[0], dims[1]) <= LONGEST_MODE;
    Small.requireRoom(small, "two modes of length " + LONGEST_MODE);
    Svg s = new Svg();
    double foot = 10.0 + CELL * dims[1];
    Predicate<Shape> seen = shape -> problem.isFeasible(shape) && tried.test(shape);
    double half = CELL / 2.0 - 1.5;
    for (Shape shape : Small.shapes(dims)) {
      double x = across(shape.rank(0));
      double y = up(foot, shape.rank(1));
      String kept = Text.number(problem.objective(shape));
      if (problem.isFeasible(shape)) {
        s.tile(x - half, y - half, 2 * half, 2 * half, kept, tried.test(shape) ? ORANGE : BLUE);
      } else {
        s.text(x, y, kept);
      }
    }
    IntStream.rangeClosed(1, (int) dims[0]).forEach(r -> s.text(across(r), foot + 12, "" + r));
    IntStream.rangeClosed(1, (int) dims[1]).forEach(r -> s.text(48, up(foot, r), "" + r));
    s.text(60 + CELL * dims[0] / 2.0, foot + 34, "rank R₀");
    s.text(18, (10 + foot) / 2, "R₁");

    double legend = 90.0 + CELL * dims[0];
    s.note(legend, 25, "Each number is the objective f(r).");
    s.tile(legend, 47, 16, 16, "", BLUE);
    s.note(legend + 24, 55, "within the budget of " + problem.budget());
    mark(s, optimum(problem), foot, legend, 85, "the optimum, ", GREEN);
    if (Small.shapes(dims).stream().anyMatch(seen)) {
      Shape found = Small.least(dims, seen, shape -> -problem.objective(shape));
      s.tile(legend, 107, 16, 16, "", ORANGE);
      s.note(legend + 24, 115, search);
      mark(s, found, foot, legend, 145, "the best of those, ", RED);
    }
    return s.picture(legend + 290, Math.max(160, foot + 50), "Every shape, with its objective");
  }

  private static void mark(
      Svg s, Shape shape, double foot, double x, double y, String name, String colour) {
    s.ring(across(shape.rank(0)), up(foot, shape.rank(1)), colour.equals(RED) ? 13 : 16, colour);
    s.ring(x + 8, y, 8, colour);
    s.note(x + 24, y, name + shape);
  }

  private static double across(int rank) {
    return 60 + CELL * (rank - 0.5);
  }

  private static double up(double foot, int rank) {
    return foot - CELL * (rank - 0.5);
  }

  private static Shape optimum(PackingProblem problem) {
    return PackingSolvers.exact().solve(problem).shape();
  }
}
