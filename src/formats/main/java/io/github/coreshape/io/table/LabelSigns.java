package io.github.coreshape.io.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The signs by which labels differ from data. They are the same for rows and for columns, so each
 * test takes lines: the first rows across the table, or its first columns down it.
 */
final class LabelSigns {
  /** More levels of labels than this are read only when an option gives their number. */
  static final int MOST_LEVELS = 8;

  /** The lines of data that a line is compared with. */
  static final int COMPARED = 24;

  /** One line of random numbers in 360 is sorted at this length. */
  private static final int LONG_RUN = 6;

  /** Rounded labels such as 0.333 and 0.667 miss an even step by up to this share of it. */
  private static final double STEP_ERROR = 0.003;

  private LabelSigns() {}

  /**
   * Tells whether the first line has a trait of row numbers, years or wavelengths that the other
   * lines lack. It is only ever a reason to ask.
   */
  static boolean standsOut(List<List<String>> lines) {
    List<String> cells = TableTotals.without(lines.get(0));
    if (cells.size() < 2
        || lines.size() < 2
        || !cells.stream().allMatch(Numbers::isNumber)
        || repeats(cells)) {
      return false;
    }
    double[] line = values(cells);
    List<double[]> rest = lines.stream().skip(1).limit(COMPARED).map(LabelSigns::values).toList();
    Predicate<Predicate<double[]>> alone = trait -> trait.test(line) && !half(rest, trait);
    DoubleSummaryStatistics data =
        rest.stream().flatMapToDouble(Arrays::stream).filter(Double::isFinite).summaryStatistics();
    boolean farAbove = Math.min(line[0], line[line.length - 1]) > 2 * data.getMax() - data.getMin();
    boolean counted = countsFrom(0, cells);
    return alone.test(one -> areYears(one) && isSorted(one))
        || (line.length == 2 && counted)
        || (line.length > 2 && (alone.test(LabelSigns::isEven) || alone.test(LabelSigns::areWhole)))
        || (line.length > 2 && isSorted(line) && farAbove && rest.size() > 1)
        || (line.length >= LONG_RUN && alone.test(LabelSigns::isSorted));
  }

  /** Tells whether at least half of some things pass a test. */
  static <T> boolean half(List<T> all, Predicate<T> test) {
    return !all.isEmpty() && 2 * all.stream().filter(test).count() >= all.size();
  }

  /** Tells whether cells are numbers that rise from each to the next. */
  static boolean rise(List<String> cells) {
    double[] line = values(cells);
    return isSorted(line) && line[1] > line[0];
  }

  /** Tells whether cells are the numbers from this one up. */
  static boolean countsFrom(int first, List<String> cells) {
    return IntStream.range(0, cells.size()).allMatch(n -> Numbers.count(cells.get(n)) == first + n);
  }

  private static boolean areWhole(double[] line) {
    return Arrays.stream(line).allMatch(x -> x == Math.rint(x) || Double.isNaN(x));
  }

  private static boolean areYears(double[] line) {
    return Arrays.stream(line).allMatch(x -> x >= 1900 && x <= 2100) && areWhole(line);
  }

  private static boolean isSorted(double[] line) {
    return line.length > 1
        && IntStream.range(1, line.length)
            .allMatch(n -> (line[n] - line[n - 1]) * (line[1] - line[0]) > 0);
  }

  private static boolean isEven(double[] line) {
    double step = (line[line.length - 1] - line[0]) / (line.length - 1);
    return IntStream.range(1, line.length)
        .allMatch(n -> Math.abs(line[n] - line[n - 1] - step) < STEP_ERROR * Math.abs(step));
  }

  private static double[] values(List<String> cells) {
    return cells.stream()
        .mapToDouble(cell -> Numbers.isNumber(cell) ? Numbers.parseEither(cell) : Double.NaN)
        .toArray();
  }

  static boolean repeats(List<String> line) {
    return distinct(line) < line.size();
  }

  static long distinct(List<String> line) {
    return new HashSet<>(line).size();
  }

  /** Repeats each label in the empty cells after it, which is how merged cells are saved. */
  static List<String> unmerged(List<String> line) {
    List<String> filled = new ArrayList<>();
    for (String cell : line) {
      filled.add(cell.isEmpty() && !filled.isEmpty() ? filled.get(filled.size() - 1) : cell);
    }
    return filled;
  }

  /** Tells whether no two places have the same labels in all these lines. */
  static boolean areKey(List<List<String>> lines) {
    Set<List<String>> seen = new HashSet<>();
    return IntStream.range(0, lines.get(0).size())
        .allMatch(place -> seen.add(lines.stream().map(line -> line.get(place)).toList()));
  }

  /** Returns how many combinations of labels there are for each one that occurs. */
  static double sparsity(List<List<String>> lines) {
    return lines.stream().mapToDouble(line -> (double) distinct(line)).reduce(1, (a, b) -> a * b)
        / lines.get(0).size();
  }

  /** Returns how many of the first lines, {@code least} or more, tell all places apart; else 0. */
  static int keyDepth(List<List<String>> lines, int least) {
    return IntStream.rangeClosed(Math.max(1, least), Math.min(MOST_LEVELS, lines.size()))
        .filter(
            depth -> areKey(lines.subList(0, depth).stream().map(LabelSigns::unmerged).toList()))
        .findFirst()
        .orElse(0);
  }

  /**
   * Tells whether the first lines run through most combinations of their labels, as the levels of
   * an index do, and the lines after them do not merely go on with the same few numbers.
   */
  static boolean areLevels(List<List<String>> lines, int depth) {
    List<List<String>> levels = lines.subList(0, depth).stream().map(LabelSigns::unmerged).toList();
    if (levels.stream().allMatch(line -> line.stream().anyMatch(Numbers::isText))) {
      return sparsity(levels) <= 4;
    }
    List<String> labels = levels.stream().flatMap(List::stream).filter(Numbers::isNumber).toList();
    List<String> data =
        lines.stream().skip(depth).flatMap(List::stream).filter(Numbers::isNumber).toList();
    boolean unlike =
        distinct(data) > 2 * distinct(labels)
            || labels.stream().anyMatch(label -> label.length() > 3 && !data.contains(label))
            || (labels.stream().allMatch(Numbers::isWhole)
                && !data.stream().allMatch(Numbers::isWhole));
    return sparsity(levels) <= 1.5 && unlike;
  }

  /**
   * Returns the lines that are needed to tell all places apart. Row numbers, a code beside each
   * name and a country beside each city add nothing but empty cells. All are returned if fewer
   * would leave half the cells empty all the same.
   */
  static List<Integer> needed(List<List<String>> lines) {
    List<Integer> all = SheetForms.range(0, lines.size());
    long[] sizes = lines.stream().mapToLong(LabelSigns::distinct).toArray();
    // Long lines go first, and of two alike the one with numbers, or else the later one.
    Comparator<Integer> order =
        Comparator.<Integer>comparingLong(n -> sizes[n])
            .thenComparing(n -> Numbers.isNumber(lines.get(n).get(0)))
            .thenComparing(n -> n);
    List<Integer> kept = all;
    for (Integer spare : all.stream().sorted(order.reversed()).toList()) {
      List<Integer> others = kept.stream().filter(n -> !n.equals(spare)).toList();
      if (!others.isEmpty() && areKey(others.stream().map(lines::get).toList())) {
        kept = others;
      }
    }
    if (sparsity(kept.stream().map(lines::get).toList()) < 2) {
      return kept;
    }
    return all.stream()
        .filter(n -> sizes[n] == lines.get(n).size())
        .min(order)
        .map(List::of)
        .orElse(all);
  }
}
