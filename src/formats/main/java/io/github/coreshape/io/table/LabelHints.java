package io.github.coreshape.io.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The signs by which labels differ from data. They are the same for rows and for columns, so each
 * test takes lines: the first rows across the table, or its first columns down it.
 */
final class LabelHints {
  /** More levels of labels than this are read only when an option gives their number. */
  static final int MOST_LEVELS = 8;

  /** The lines of data that a line is compared with. */
  static final int COMPARED = 24;

  /** One line of random numbers in 360 is sorted at this length. */
  private static final int LONG_RUN = 6;

  /** Rounded labels such as 0.333 and 0.667 miss an even step by up to this share of it. */
  private static final double STEP_ERROR = 0.003;

  private LabelHints() {}

  /** Tells whether the first line has numbers that look like row numbers, years or wavelengths. */
  static boolean standsOut(List<List<String>> lines) {
    List<String> cells = TableTotals.without(lines.get(0));
    if (cells.size() < 2
        || lines.size() < 2
        || !cells.stream().allMatch(Numbers::isNumber)
        || repeats(cells)) {
      return false;
    }
    double[] line = values(cells);
    List<List<String>> others = lines.subList(1, Math.min(lines.size(), COMPARED));
    List<double[]> rest = others.stream().map(LabelHints::values).toList();
    if (areYears(line) && isSorted(line) && !most(rest, LabelHints::areYears)) {
      return true;
    }
    // Three small whole numbers are often evenly spaced by chance.
    boolean small =
        line.length < 4 && cells.stream().map(Numbers::count).allMatch(n -> n >= 0 && n < 100);
    if (isEven(line)
        && (countsFrom(0, cells) || countsFrom(1, cells) || (line.length > 2 && !small))) {
      return (line.length > 2 || line[0] == 0) && !goesOn(line, rest);
    }
    List<String> numbers = others.stream().flatMap(List::stream).filter(Numbers::isNumber).toList();
    boolean aloneWhole =
        cells.stream().allMatch(Numbers::isDigits)
            && 4 * numbers.stream().filter(Numbers::isDigits).count() < numbers.size();
    boolean aloneSorted = line.length >= LONG_RUN && !most(rest, LabelHints::isSorted);
    return line.length > 2
        && (aloneWhole || (isSorted(line) && (aloneSorted || isFar(line, rest))));
  }

  /** Tells whether cells are the numbers from this one up. */
  static boolean countsFrom(int first, List<String> cells) {
    return IntStream.range(0, cells.size()).allMatch(n -> Numbers.count(cells.get(n)) == first + n);
  }

  /** Tells whether the data go on as an evenly spaced line began, as in a multiplication table. */
  private static boolean goesOn(double[] line, List<double[]> rest) {
    double[] starts = new double[Math.min(3, rest.size() + 1)];
    Arrays.setAll(starts, n -> n == 0 ? line[0] : rest.get(n - 1)[0]);
    return line.length > 2
        && (isEven(starts)
            ? isEven(rest.get(0))
                && 2 * rest.stream().filter(LabelHints::isEven).count() >= rest.size()
            : line[0] != 0 && most(rest, LabelHints::isEven));
  }

  /** Tells whether a line lies further above the data than they spread. */
  private static boolean isFar(double[] line, List<double[]> rest) {
    DoubleSummaryStatistics data =
        rest.stream().flatMapToDouble(Arrays::stream).filter(Double::isFinite).summaryStatistics();
    double least = Math.min(line[0], line[line.length - 1]);
    return rest.size() > 1 && least - data.getMax() > data.getMax() - data.getMin();
  }

  private static boolean areYears(double[] line) {
    return Arrays.stream(line).allMatch(x -> x >= 1900 && x <= 2100 && x == Math.rint(x));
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

  private static boolean most(List<double[]> lines, Predicate<double[]> test) {
    return 2 * lines.stream().filter(test).count() > lines.size();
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
    return line.stream().distinct().count();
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
    int places = lines.get(0).size();
    return combinations(lines) >= places
        && IntStream.range(0, places)
                .mapToObj(place -> lines.stream().map(line -> line.get(place)).toList())
                .distinct()
                .count()
            == places;
  }

  /** Returns how many combinations of labels there are for each one that occurs. */
  static double sparsity(List<List<String>> lines) {
    return combinations(lines) / lines.get(0).size();
  }

  private static double combinations(List<List<String>> lines) {
    return lines.stream().mapToDouble(line -> (double) distinct(line)).reduce(1, (a, b) -> a * b);
  }

  /** Returns how many of the first lines, {@code least} or more, tell all places apart; else 0. */
  static int keyDepth(List<List<String>> lines, int least) {
    return IntStream.rangeClosed(Math.max(1, least), Math.min(MOST_LEVELS, lines.size()))
        .filter(
            depth -> areKey(lines.subList(0, depth).stream().map(LabelHints::unmerged).toList()))
        .findFirst()
        .orElse(0);
  }

  /**
   * Tells whether the first lines run through most combinations of their labels, as the levels of
   * an index do, and the lines after them do not merely go on with the same few numbers.
   */
  static boolean areLevels(List<List<String>> lines, int depth) {
    List<List<String>> levels = lines.subList(0, depth).stream().map(LabelHints::unmerged).toList();
    if (levels.stream().allMatch(line -> line.stream().anyMatch(Numbers::isText))) {
      return sparsity(levels) <= 4;
    }
    List<String> labels = levels.stream().flatMap(List::stream).filter(Numbers::isNumber).toList();
    List<String> data =
        lines.stream().skip(depth).flatMap(List::stream).filter(Numbers::isNumber).toList();
    boolean unlike =
        distinct(data) > 2 * distinct(labels)
            || labels.stream().anyMatch(label -> label.length() > 3 && !data.contains(label))
            || (labels.stream().allMatch(Numbers::isDigits)
                && !data.stream().allMatch(Numbers::isDigits));
    return sparsity(levels) <= 1.5 && unlike;
  }

  /**
   * Returns the lines that are needed to tell all places apart. Row numbers, a code beside each
   * name and a country beside each city add nothing but empty cells. All are returned if fewer
   * would leave half the cells empty all the same.
   */
  static List<Integer> needed(List<List<String>> lines) {
    List<Integer> all = IntStream.range(0, lines.size()).boxed().toList();
    long[] sizes = lines.stream().mapToLong(LabelHints::distinct).toArray();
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
