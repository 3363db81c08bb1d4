package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;

import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions.Totals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the totals among the rows or the columns of a table. One is left out only if the file says
 * so twice: by its label, and by adding up the others. With one sign alone the user is asked.
 *
 * @param across the members of the table's other side
 * @param values gives the value of a member of this side and one of the other
 * @param removed takes the name of each total that is left out
 */
record TableTotals(Sheet sheet, TableSide side, BitSet across, Values values, Set<String> removed) {
  /** Names that seldom mean anything else. "ALL" is a disease. */
  private static final Pattern NAME =
      Pattern.compile("\\(?All\\)?|(?i)(grand |sub)?totals?:?|sum|summe|gesamt(ergebnis)?");

  /** Words that need the numbers to bear them out. */
  private static final Pattern WORD =
      Pattern.compile(
          "(?i)(?<![a-z])((sub)?total[se]?|sum|summe|gesamt(ergebnis)?|all|overall|mean|average)(?![a-z])");

  /** A total of rounded numbers is taken to be off by up to this share. */
  private static final double ROUNDING = 1e-3;

  /** Under a name such as "Mean", this much is near enough to ask. */
  private static final double NEAR = 0.05;

  /** Under any other label, a total must add up in so many places, as in fewer it may be chance. */
  private static final int LEAST_SUMS = 3;

  /** Every table has such labels, so they are looked at in only so many groups of members. */
  private static final int MOST_GROUPS = 1000;

  interface Values {
    double get(int member, int other);
  }

  /** A possible total, and the largest shares by which it has missed a sum and a mean. */
  private static final class Total {
    final String label;
    final boolean last;
    double offSum;
    double offMean;
    boolean compared;

    /** The places where it was compared, and was not 0 or a copy of the largest part. */
    int checks;

    Total(String label, boolean last) {
      this.label = label;
      this.last = last;
    }

    /** Tells whether it is within a share of the sum, or of the mean if it may be that. */
    boolean isWithin(double share, boolean mayBeMean) {
      return offSum <= share || (mayBeMean && offMean <= share);
    }
  }

  /** The sum and the count of the plain values before a total. */
  private record Stop(double sum, long count) {}

  static boolean isName(String label) {
    return label.length() < 16 && NAME.matcher(label).matches();
  }

  /** Returns a line of labels without a total at its end. */
  static List<String> without(List<String> line) {
    int last = line.size() - 1;
    return last > 0 && isName(line.get(last)) ? line.subList(0, last) : line;
  }

  /** Tells whether labels are those of a margin or subtotal: its name, and none inside that. */
  static boolean isMargin(String outer, String inner) {
    return inner.isEmpty() && WORD.matcher(outer).find();
  }

  /** Compares the members that lack their inner labels with all others. */
  void removeMargins() {
    Map<Integer, Total> totals = new TreeMap<>();
    side.margins.forEach((member, name) -> totals.put(member, new Total(name, false)));
    remove(totals, member -> member, groups(totals, member -> member, List.of(), 1));
  }

  /** Compares the labels of a level that are named like totals, or else its first and its last. */
  void removeAlong(IndexColumn level) {
    int[] codes = level.codes(side.kept);
    int last = codes[codes.length - 1];
    Map<Integer, Total> named = new TreeMap<>();
    Arrays.stream(codes)
        .filter(code -> WORD.matcher(level.spellings.get(code)).find())
        .forEach(code -> named.put(code, new Total(level.spellings.get(code), code == last)));
    List<IndexColumn> others = side.levels.stream().filter(other -> !other.equals(level)).toList();
    if (named.isEmpty()) {
      Map<Integer, Total> ends = new TreeMap<>();
      IntStream.of(codes[0], last)
          .filter(end -> Numbers.isText(level.spellings.get(end)))
          .forEach(end -> ends.put(end, new Total(level.spellings.get(end), false)));
      List<int[]> groups = groups(ends, level::code, others, MOST_GROUPS);
      ends.forEach((end, total) -> remove(Map.of(end, total), level::code, groups));
    } else if (named.size() < codes.length) {
      remove(named, level::code, groups(named, level::code, others, Integer.MAX_VALUE));
    }
  }

  /**
   * Returns, for up to so many members that may be totals, all members that share their other
   * labels.
   *
   * @param key gives for a member what its total is listed under
   */
  private List<int[]> groups(
      Map<Integer, Total> totals, IntUnaryOperator key, List<IndexColumn> others, int most) {
    if (totals.isEmpty() || sheet.options().has(Totals.KEEP)) {
      return List.of();
    }
    Map<Long, IntStream.Builder> groups = new LinkedHashMap<>();
    side.kept.stream()
        .filter(member -> totals.containsKey(key.applyAsInt(member)))
        .limit(most)
        .forEach(member -> groups.put(hash(member, others), IntStream.builder()));
    for (int member = 0; member < side.kept.length(); member++) {
      IntStream.Builder group = groups.get(hash(member, others));
      if (group != null && side.kept.get(member)) {
        group.add(member);
      }
    }
    return groups.values().stream().map(group -> group.build().toArray()).toList();
  }

  /** Compares possible totals with the others of their groups, and leaves out the true ones. */
  private void remove(Map<Integer, Total> totals, IntUnaryOperator key, List<int[]> groups) {
    IntFunction<@Nullable Total> totalOf = member -> totals.get(key.applyAsInt(member));
    for (int[] members : groups) {
      across.stream()
          .takeWhile(other -> totals.values().stream().anyMatch(one -> one.isWithin(NEAR, true)))
          .forEach(other -> compare(members, other, totalOf));
    }
    Set<Total> found = new LinkedHashSet<>(totals.values());
    found.removeIf(total -> sheet.options().has(Totals.KEEP) || !isTotal(total));
    found.forEach(total -> removed.add(total.label));
    if (!found.isEmpty()) {
      side.kept.stream()
          .filter(member -> found.contains(totalOf.apply(member)))
          .forEach(side.kept::clear);
    }
  }

  /** Hashes the labels of a member at some levels. */
  private static long hash(int member, List<IndexColumn> levels) {
    long hash = 0;
    for (IndexColumn level : levels) {
      hash = (hash + level.code(member)) * 0x9E3779B97F4A7C15L; // The golden ratio spreads them.
    }
    return hash;
  }

  /**
   * Compares the totals along one line of values. A total may add up all other values, or the run
   * that reaches from it back to an earlier total or on to the next.
   */
  private void compare(int[] members, int other, IntFunction<@Nullable Total> totalOf) {
    Progress.check();
    DoubleSummaryStatistics plain = new DoubleSummaryStatistics();
    Map<Total, Double> stated = new LinkedHashMap<>();
    List<Stop> stops = new ArrayList<>(List.of(new Stop(0, 0)));
    for (int member : members) {
      Total total = totalOf.apply(member);
      double value = values.get(member, other);
      if (total != null) {
        if (!stated.containsKey(total)) {
          stops.add(new Stop(plain.getSum(), plain.getCount()));
        }
        stated.merge(total, value, Double::sum); // Rows for one cell may yet be joined.
      } else if (!Double.isNaN(value)) {
        plain.accept(value);
      }
    }
    stops.add(new Stop(plain.getSum(), plain.getCount()));
    int at = 0;
    for (Map.Entry<Total, Double> one : stated.entrySet()) {
      Stop own = stops.get(++at);
      double value = one.getValue();
      double off = share(value, plain.getSum(), plain);
      for (int k = at + 1; k >= 0 && off > ROUNDING; k--) {
        int sign = Long.signum(own.count - stops.get(k).count);
        double run = sign * (own.sum - stops.get(k).sum);
        off = sign == 0 ? off : Math.min(off, share(value, run, plain));
      }
      if (plain.getCount() > 0 && !Double.isNaN(value)) {
        Total total = one.getKey();
        total.offSum = Math.max(total.offSum, off);
        total.offMean = Math.max(total.offMean, share(value, plain.getAverage(), plain));
        total.checks += value == 0 || value == plain.getMax() ? 0 : 1;
        total.compared = true;
      }
    }
  }

  /** Returns the share by which a total misses what its parts give. */
  private static double share(double total, double wanted, DoubleSummaryStatistics parts) {
    double scale = Math.max(Math.abs(parts.getMin()), Math.abs(parts.getMax()));
    double unit = Math.max(Math.max(Math.abs(wanted), ROUNDING * scale), Double.MIN_VALUE);
    return Double.isFinite(total - wanted) ? Math.abs(total - wanted) / unit : 1;
  }

  /** Tells whether a total is left out, or asks. Only the last label may be near a mean. */
  private boolean isTotal(Total total) {
    boolean named = WORD.matcher(total.label).find();
    boolean addsUp = total.compared && total.isWithin(ROUNDING, isName(total.label));
    boolean near = total.compared && total.isWithin(NEAR, total.last);
    boolean suspect =
        named
            ? near || isName(total.label) || side.margins.containsValue(total.label)
            : addsUp && total.checks >= LEAST_SUMS;
    if (!suspect || (named && addsUp) || sheet.options().has(Totals.DROP)) {
      return suspect;
    }
    throw sheet.refusal(
        "has %s, which %s: give --totals drop to leave totals out, or --totals keep to read them as data",
        quote(total.label),
        named
            ? "looks like a total, but is not the exact sum of the others"
            : "is the sum of the others");
  }
}
