package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions.Totals;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Sparse;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Finds the totals in a table. One that is called a total and also adds up the others is left out.
 * With only one of the two signs it may be data, so the user is asked.
 */
final class TableTotals {
  /** Names that seldom mean anything else. "ALL" is a disease. */
  private static final Pattern NAME =
      Pattern.compile("\\(?All\\)?|(?i)(grand |sub)?totals?:?|sum|summe|gesamt(ergebnis)?");

  /** Names that need the numbers to bear them out. */
  private static final Pattern HINT =
      Pattern.compile(
          "(?i)(?<![a-z])((sub)?total[se]?|sum|summe|gesamt|all|overall|mean|average)(?![a-z])");

  /** A total of rounded numbers is taken to be off by up to this share. */
  private static final double ROUNDING = 1e-3;

  /** Under a name such as "Mean", this much is near enough to ask. */
  private static final double NEAR = 0.05;

  /** A total without a name must add up in so many places, as in fewer it may be chance. */
  private static final int LEAST_SUMS = 3;

  /** With more names such as "Total rainfall", each is compared with its own run alone. */
  private static final int MOST_HINTS = 8;

  private final Tensor x;
  private final Sheet sheet;
  private final Set<String> dropped = new LinkedHashSet<>();

  private TableTotals(Tensor x, Sheet sheet) {
    this.x = x;
    this.sheet = sheet;
  }

  static boolean isName(String label) {
    return label.length() < 16 && NAME.matcher(label).matches();
  }

  /** Returns a line of labels without a total at its end. */
  static List<String> without(List<String> line) {
    int last = line.size() - 1;
    return last > 0 && isName(line.get(last)) ? line.subList(0, last) : line;
  }

  /** Tells whether labels are those of a margin or subtotal: its name, and none inside that. */
  static boolean isMargin(List<String> labels) {
    int last = labels.size() - 1;
    return last > 0
        && labels.get(last).isEmpty()
        && labels.stream().anyMatch(label -> isName(label) || HINT.matcher(label).find());
  }

  /** Gives a margin that is kept as data its own name for each label that it lacks. */
  static List<String> completed(List<String> labels) {
    String name = String.join(" ", labels).strip();
    return labels.stream().map(label -> label.isEmpty() ? name : label).toList();
  }

  static void noteMargin(Sheet sheet, List<String> labels) {
    String name = String.join(" ", labels).strip();
    sheet
        .options()
        .note("In %s, totals such as %s were left out.", sheet.name(), Messages.quote(name));
  }

  /** Returns a tensor without its totals. If it had any, the one given is closed. */
  static Tensor removed(Tensor x, Sheet sheet) {
    if (sheet.options().totals() == Totals.KEEP) {
      return x;
    }
    TableTotals totals = new TableTotals(x, sheet);
    try {
      List<BitSet> found = IntStream.range(0, x.order()).mapToObj(totals::find).toList();
      if (found.stream().allMatch(BitSet::isEmpty)) {
        return x;
      }
      Tensor rest = totals.copyWithout(found);
      x.close();
      sheet
          .options()
          .note(
              "In %s, totals were left out (%s)%s.",
              sheet.name(),
              Messages.list(List.copyOf(totals.dropped)),
              sheet.options().totals() == null ? ": --totals keep reads them as data" : "");
      return rest;
    } catch (RuntimeException e) {
      x.close();
      throw e;
    }
  }

  private BitSet find(int mode) {
    List<String> labels = x.labels().labels().get(mode);
    BitSet named = new BitSet();
    BitSet hinted = new BitSet();
    for (int index = 0; index < labels.size(); index++) {
      named.set(index, isName(labels.get(index)));
      hinted.set(index, HINT.matcher(labels.get(index)).find());
    }
    hinted.or(named);
    BitSet found = new BitSet();
    int length = (int) x.dim(mode);
    if (named.cardinality() == length) {
      return found;
    }
    int[] plain = IntStream.range(0, length).filter(index -> !hinted.get(index)).toArray();
    int before = -1;
    for (int index : hinted.stream().toArray()) {
      // A subtotal adds up the run before it. A mean in the middle, as of min and max, is data.
      double error = error(mode, index, IntStream.range(before + 1, index).toArray(), false);
      boolean atEnd = hinted.nextClearBit(index) >= length;
      if (error > ROUNDING && (named.get(index) || hinted.cardinality() <= MOST_HINTS)) {
        error = Math.min(error, error(mode, index, plain, false));
      }
      boolean sums = error <= ROUNDING;
      if (!sums && (named.get(index) || (atEnd && length - index <= MOST_HINTS))) {
        error = Math.min(error, error(mode, index, plain, true));
      }
      if (error <= NEAR || named.get(index)) {
        boolean sure = sums || (named.get(index) && error <= ROUNDING);
        drop(
            mode,
            index,
            found,
            sure,
            "is named like a total, but is not the exact sum of the others");
      }
      before = index;
    }
    for (int index : new int[] {length - 1, 0}) {
      if (found.isEmpty() && addsUp(mode, index)) {
        drop(mode, index, found, hinted.get(index), "is the sum of the others");
      }
    }
    return found;
  }

  private void drop(int mode, int index, BitSet found, boolean sure, String sign) {
    String label = Messages.quote(x.labels().label(mode, index));
    boolean labelled = !x.labels().labels().get(mode).isEmpty();
    String what =
        labelled
            ? label
            : (index == 0 ? "the first " : "the last ") + (mode == 0 ? "row" : "column");
    if (!sure && sheet.options().totals() != Totals.DROP) {
      throw new BadInputException(
          "In %s, %s %s: give --totals drop to leave totals out, or --totals keep to read them as data.",
          sheet.name(), what, sign);
    }
    found.set(index);
    dropped.add(what);
  }

  /** Returns the largest share by which a slice misses the sum or the mean of some others. */
  private double error(int mode, int index, int[] parts, boolean mean) {
    double worst = -1;
    Iterator<long[]> fibres = fibres(mode, index);
    while (parts.length > 0 && worst <= NEAR && fibres.hasNext()) {
      long[] at = fibres.next();
      double total = entry(at, mode, index);
      DoubleSummaryStatistics others = others(at, mode, total, parts);
      if (others.getCount() > 0) {
        worst = Math.max(worst, share(total, mean ? others.getAverage() : others.getSum(), others));
      }
    }
    return worst < 0 ? 1 : worst;
  }

  /** Tells whether a slice is the sum of the others, and not just for want of numbers. */
  private boolean addsUp(int mode, int index) {
    int[] parts = IntStream.range(0, (int) x.dim(mode)).filter(n -> n != index).toArray();
    DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
    for (Iterator<long[]> fibres = fibres(mode, index); fibres.hasNext(); ) {
      long[] at = fibres.next();
      double total = entry(at, mode, index);
      DoubleSummaryStatistics others = others(at, mode, total, parts);
      if (others.getCount() > 0 && share(total, others.getSum(), others) > ROUNDING) {
        return false;
      } else if (others.getCount() > 1 && total != 0 && total != others.getMax()) {
        ratios.accept(others.getMax() / total);
      }
    }
    // In a multiplication table, the third row is the sum of the first two.
    return ratios.getCount() >= LEAST_SUMS
        && (x.dim(mode) > 3
            || (ratios.getCount() > LEAST_SUMS && ratios.getMax() - ratios.getMin() > NEAR));
  }

  /** Returns the entries of a fibre that are there, or none if its total is not. */
  private DoubleSummaryStatistics others(long[] at, int mode, double total, int[] parts) {
    Progress.check();
    DoubleSummaryStatistics others = new DoubleSummaryStatistics();
    for (int n = 0; n < parts.length && !Double.isNaN(total); n++) {
      double value = entry(at, mode, parts[n]);
      if (!Double.isNaN(value)) {
        others.accept(value);
      }
    }
    return others;
  }

  private static double share(double total, double wanted, DoubleSummaryStatistics others) {
    double scale = Math.max(Math.abs(others.getMin()), Math.abs(others.getMax()));
    double share = Math.abs(total - wanted) / Math.max(Math.abs(wanted), ROUNDING * scale);
    return total == wanted ? 0 : Double.isNaN(share) ? 1 : share;
  }

  private double entry(long[] at, int mode, int index) {
    at[mode] = index;
    return x.get(at);
  }

  /**
   * Returns the index of each entry of a slice, but for the gaps that a sparse table leaves out.
   */
  private Iterator<long[]> fibres(int mode, int index) {
    long[] dims = x.dims();
    long run = Arrays.stream(dims).skip(mode + 1L).reduce(1, (a, b) -> a * b);
    LongStream positions =
        x.isSparse()
            ? Sparse.positions(x).filter(position -> position / run % dims[mode] == index)
            : LongStream.range(0, x.size() / dims[mode])
                .map(i -> (i / run * dims[mode] + index) * run + i % run);
    return positions.mapToObj(position -> Dims.index(dims, position)).iterator();
  }

  private Tensor copyWithout(List<BitSet> totals) {
    long[] dims = x.dims();
    int[][] kept = new int[dims.length][];
    List<List<String>> labels = new ArrayList<>();
    for (int mode = 0; mode < dims.length; mode++) {
      BitSet gone = totals.get(mode);
      List<String> all = x.labels().labels().get(mode);
      kept[mode] = IntStream.range(0, (int) dims[mode]).filter(n -> !gone.get(n)).toArray();
      dims[mode] = kept[mode].length;
      labels.add(Arrays.stream(kept[mode]).filter(n -> n < all.size()).mapToObj(all::get).toList());
    }
    ModeLabels left = new ModeLabels(x.labels().names(), labels);
    if (x.isSparse()) {
      return Sparse.keeping(x, kept).withLabels(left);
    }
    TensorBuilder rest = new TensorBuilder(ElementType.FLOAT64, false, dims);
    for (long position = 0, size = Dims.size(dims); position < size; position++) {
      long[] at = Dims.index(dims, position);
      Arrays.setAll(at, mode -> kept[mode][(int) at[mode]]);
      rest.set(position, x.get(at));
      Progress.check();
    }
    return rest.build().withLabels(left);
  }
}
