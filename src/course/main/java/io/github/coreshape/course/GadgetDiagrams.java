package io.github.coreshape.course;

import static io.github.coreshape.report.html.Svg.BLUE;
import static io.github.coreshape.report.html.Svg.GREEN;
import static io.github.coreshape.report.html.Svg.INK;
import static io.github.coreshape.report.html.Svg.ORANGE;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Picture;
import io.github.coreshape.report.html.Svg;
import io.github.coreshape.storage.Dims;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The diagrams of lesson 04. The first modes of a gadget are its switches; the rest is padding. */
public final class GadgetDiagrams {
  private static final int MOST_SWITCHES = 12;
  private static final int MOST_PADDING = 4;

  /** The width of a digit, which no letter of a sentence exceeds on average. */
  private static final int DIGIT = 9;

  private static final int ROW = 30;
  private static final int LEFT = 110;
  private static final int AXIS = 560;
  private static final double WASH = 0.2;

  private GadgetDiagrams() {}

  /**
   * Draws each mode with its two values, filled where the shape keeps them.
   *
   * @throws BadInputException if the gadget has another number of switches, or more than 12
   */
  public static Picture modes(PackingProblem gadget, int switches, Shape shape) {
    check(gadget, switches);
    long[] dims = gadget.dims();
    int drawn = Math.min(dims.length, switches + MOST_PADDING);
    int column = 19 + DIGIT * Math.max(3, whole(gadget.sequence(0)[0]).length());
    int padding = LEFT + Math.max(column * switches, 220) + 20;
    Svg s = new Svg();
    s.note(10, 48, "length");
    s.note(10, 80, "first value");
    s.note(10, 116, "second value");
    s.note(10, 150, "rank");
    s.note(LEFT, 18, "switches, one for each weight");
    s.note(padding, 18, "padding, " + (dims.length - switches) + " such modes");
    for (int mode = 0; mode < drawn; mode++) {
      double x = mode < switches ? LEFT + column * mode : padding + column * (mode - switches);
      double middle = x + column / 2.0 - 2;
      String colour = mode < switches ? BLUE : ORANGE;
      s.text(middle, 48, "" + dims[mode]);
      double[] values = Arrays.copyOf(gadget.sequence(mode), 2);
      for (int i = 0; i < values.length; i++) {
        if (i < shape.rank(mode)) {
          s.tile(x, 64 + 36 * i, column - 4, 32, whole(values[i]), colour);
        } else {
          s.text(middle, 80 + 36 * i, whole(values[i]));
        }
      }
      s.text(middle, 150, "" + shape.rank(mode));
    }
    String left = "The left side is " + spell(on(gadget, switches, shape)) + ".";
    String sums =
        "The shape keeps %s, and costs %s of %s."
            .formatted(whole(gadget.objective(shape)), gadget.cost(shape), gadget.budget());
    s.note(LEFT, 182, left);
    s.note(LEFT, 202, sums);
    int width = LEFT + DIGIT * Math.max(left.length(), sums.length());
    return s.picture(
        Math.max(width, padding + column * MOST_PADDING + 10), 220, "The modes of the gadget");
  }

  /** A gadget's values are whole, and the last digit decides. */
  private static String whole(double value) {
    return Long.toString((long) value);
  }

  /**
   * Draws every setting of the switches, with the padding on, by the count and the sum of those
   * that are on. It shades where settings are feasible and where they reach the threshold.
   *
   * @throws BadInputException if the gadget has another number of switches, or more than 12
   */
  public static Picture settings(PackingProblem gadget, int switches, double threshold) {
    check(gadget, switches);
    long total = Arrays.stream(gadget.dims()).limit(switches).sum();
    double scale = (double) AXIS / total;
    double foot = 45.0 + ROW * (switches + 1);
    Svg s = new Svg();
    String answer = "No dot lies in both regions: the weights do not balance.";
    for (int bits = 0; bits < 1 << switches; bits++) {
      Shape shape = setting(gadget, switches, bits);
      long sum = Arrays.stream(on(gadget, switches, shape)).sum();
      int count = Integer.bitCount(bits);
      double y = foot - ROW * (count + 0.5);
      if (bits == (1 << count) - 1) {
        // At one count, cost and objective both rise by 1 with the sum: one setting gives the row.
        double fitsUpTo = (double) sum + gadget.budget() - gadget.cost(shape);
        double reachesFrom = sum + threshold - gadget.objective(shape);
        band(s, y, 0, Math.min((double) total, fitsUpTo) * scale, BLUE);
        band(s, y, Math.max(0, reachesFrom) * scale, AXIS, ORANGE);
        s.text(LEFT - 20, y, "" + count);
      }
      s.circle(LEFT + sum * scale, y, 2.5, INK, 1);
      if (gadget.isFeasible(shape) && gadget.objective(shape) >= threshold) {
        s.ring(LEFT + sum * scale, y, 9, GREEN);
        answer = "The ringed dot lies in both regions: " + spell(on(gadget, switches, shape)) + ".";
      }
    }
    band(s, 20, 0, 26, BLUE);
    s.note(LEFT + 34, 20, "within the budget");
    band(s, 20, 200, 226, ORANGE);
    s.note(LEFT + 234, 20, "reaches the threshold");
    s.note(10, (45 + foot) / 2 - 9, "switches");
    s.note(10, (45 + foot) / 2 + 9, "on");
    s.text(LEFT, foot + 12, "0");
    s.text(LEFT + AXIS / 2.0, foot + 12, "M/2 = " + total / 2);
    s.text(LEFT + AXIS, foot + 12, "M");
    s.text(LEFT + AXIS / 2.0, foot + 34, "sum of the weights that are on");
    s.note(10, foot + 60, answer);
    return s.picture(Math.max(LEFT + AXIS + 50, DIGIT * answer.length()), foot + 78, answer);
  }

  private static void band(Svg s, double y, double from, double to, String colour) {
    if (from < to) {
      s.rect(LEFT + from, y - ROW / 2.0 + 2, to - from, ROW - 4, colour, WASH);
    }
  }

  private static Shape setting(PackingProblem gadget, int switches, int bits) {
    LongStream modes = LongStream.range(0, gadget.order());
    return Small.shape(modes.map(n -> n < switches ? 1 + (bits >> n & 1) : 2));
  }

  /** Returns the weights of the switches that are on. */
  private static long[] on(PackingProblem gadget, int switches, Shape shape) {
    IntStream on = IntStream.range(0, switches).filter(n -> shape.rank(n) > 1);
    return Dims.select(gadget.dims(), on.toArray());
  }

  private static String spell(long[] weights) {
    return weights.length == 0
        ? "empty"
        : Arrays.stream(weights).mapToObj(Long::toString).collect(Collectors.joining(" + "))
            + " = "
            + Arrays.stream(weights).sum();
  }

  private static void check(PackingProblem gadget, int switches) {
    // Only a padding mode has two equal values.
    long actual =
        IntStream.range(0, gadget.order())
            .filter(n -> Arrays.stream(gadget.sequence(n)).limit(2).distinct().count() == 2)
            .count();
    if (switches != actual) {
      throw new BadInputException(
          "This gadget has %d switches, not %d: give the number of weights.", actual, switches);
    }
    Small.requireRoom(switches <= MOST_SWITCHES, MOST_SWITCHES + " weights");
  }
}
