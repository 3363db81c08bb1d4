package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions.Totals;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Sparse;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the totals in a table. One is left out only if the file says so twice: by its label, and by
 * adding up the others. With one sign alone it may be data, so the user is asked.
 */
final class TableTotals {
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

  /** So many fibres of a sparse tensor are added up, as each may be vast. */
  private static final int MOST_SPARSE_FIBRES = 1000;

  /** Why a label is looked at. */
  enum Sign {
    /** It has a word such as "total", and the labels inside it are empty. */
    MARGIN,
    /** It has such a word. */
    WORD,
    /** It is the last label, and has such a word. It may be a mean too. */
    LAST_WORD,
    /** It is only the first or the last. */
    END
  }

  /** A possible total, and the largest shares by which it has missed a sum and a mean. */
  static final class Total {
    private final String label;
    private final Sign sign;
    private double offSum;
    private double offMean;

    /** The places where it was compared, and was not 0 or a copy of the largest part. */
    private int checks;

    private boolean compared;

    Total(String label, Sign sign) {
      this.label = label;
      this.sign = sign;
    }

    /** Tells whether it is left out, or asks. */
    private boolean isTotal(Sheet sheet) {
      double off = isName(label) || sign == Sign.LAST_WORD ? Math.min(offSum, offMean) : offSum;
      if (sign == Sign.END
          ? off > ROUNDING || checks < LEAST_SUMS
          : !isName(label) && sign != Sign.MARGIN && (off > NEAR || !compared)) {
        return false;
      } else if (sheet.options().totals() == Totals.DROP
          || (sign != Sign.END && compared && (isName(label) ? off : offSum) <= ROUNDING)) {
        return true;
      }
      String doubt =
          sign == Sign.END
              ? "is the sum of the others"
              : (sign == Sign.MARGIN ? "lacks a label as a total would" : "is named like a total")
                  + ", but is not the exact sum of the others";
      throw new BadInputException(
          "In %s, %s %s: give --totals drop to leave totals out, or --totals keep to read them as data.",
          sheet.name(), Messages.quote(label), doubt);
    }
  }

  /**
   * The values along one row, column or fibre. A total may add up all others, or the run that
   * reaches from it back to an earlier total or on to the next.
   */
  static final class Line {
    /** A total's value, and the sum and the count of the plain values before it. */
    private record Stated(Total total, double value, double sum, long count) {}

    private final List<Stated> stated = new ArrayList<>();
    private final DoubleSummaryStatistics plain = new DoubleSummaryStatistics();

    /** Takes the next value, and the total whose value it is, if any. */
    void add(@Nullable Total total, double value) {
      if (total != null) {
        stated.add(new Stated(total, value, plain.getSum(), plain.getCount()));
      } else if (!Double.isNaN(value)) {
        plain.accept(value);
      }
    }

    /** Compares the totals with the others, after all were added. */
    void judge() {
      for (int n = 0; n < stated.size() && plain.getCount() > 0; n++) {
        Stated one = stated.get(n);
        if (Double.isNaN(one.value)) {
          continue;
        }
        double next = n + 1 < stated.size() ? stated.get(n + 1).sum : plain.getSum();
        double off =
            Math.min(
                share(one.value, plain.getSum()),
                next == one.sum ? 1 : share(one.value, next - one.sum));
        for (int k = n - 1; k >= -1 && off > ROUNDING; k--) {
          boolean empty = one.count == (k < 0 ? 0 : stated.get(k).count);
          off =
              empty
                  ? off
                  : Math.min(off, share(one.value, one.sum - (k < 0 ? 0 : stated.get(k).sum)));
        }
        Total total = one.total;
        total.offSum = Math.max(total.offSum, off);
        total.offMean = Math.max(total.offMean, share(one.value, plain.getAverage()));
        total.checks += one.value == 0 || one.value == plain.getMax() ? 0 : 1;
        total.compared = true;
      }
    }

    private double share(double total, double wanted) {
      double scale = Math.max(Math.abs(plain.getMin()), Math.abs(plain.getMax()));
      double share = Math.abs(total - wanted) / Math.max(Math.abs(wanted), ROUNDING * scale);
      return total == wanted ? 0 : Double.isNaN(share) ? 1 : share;
    }
  }

  private TableTotals() {}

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
        && labels.stream().anyMatch(label -> WORD.matcher(label).find());
  }

  /** Returns a tensor without its totals, given the margins that it never had. It takes over x. */
  static Tensor removed(Tensor x, List<Total> margins, Sheet sheet) {
    if (sheet.options().totals() == Totals.KEEP) {
      return x;
    }
    Set<String> dropped = new LinkedHashSet<>();
    margins.stream()
        .filter(margin -> margin.isTotal(sheet))
        .forEach(margin -> dropped.add(margin.label));
    int[][] kept = new int[x.order()][];
    for (int mode = 0; mode < x.order(); mode++) {
      Map<Integer, Total> found = candidates(x, mode);
      found.values().removeIf(total -> !total.isTotal(sheet));
      found.values().forEach(total -> dropped.add(total.label));
      kept[mode] =
          IntStream.range(0, (int) x.dim(mode)).filter(n -> !found.containsKey(n)).toArray();
    }
    if (dropped.isEmpty()) {
      return x;
    }
    sheet
        .options()
        .note(
            "In %s, totals were left out (%s): --totals keep reads them as data.",
            sheet.name(), Messages.quoteAll(List.copyOf(dropped)));
    Tensor rest = copy(x, kept);
    x.array().close();
    return rest;
  }

  /** Returns the possible totals of a mode by their index, each compared with the others. */
  private static Map<Integer, Total> candidates(Tensor x, int mode) {
    List<String> labels = x.labels().labels().get(mode);
    Map<Integer, Total> totals = new TreeMap<>();
    for (int n = 0; n < labels.size(); n++) {
      if (WORD.matcher(labels.get(n)).find()) {
        totals.put(
            n, new Total(labels.get(n), n == labels.size() - 1 ? Sign.LAST_WORD : Sign.WORD));
      }
    }
    if (totals.size() == labels.size()) {
      return new TreeMap<>();
    } else if (!totals.isEmpty()) {
      compare(x, mode, totals);
      return totals;
    }
    for (int end : new int[] {0, labels.size() - 1}) {
      if (Numbers.isText(labels.get(end))) {
        totals.put(end, new Total(labels.get(end), Sign.END));
        compare(x, mode, Map.of(end, totals.get(end)));
      }
    }
    return totals;
  }

  /** Adds up the fibres along a mode, until no total is still near. */
  private static void compare(Tensor x, int mode, Map<Integer, Total> totals) {
    long[] face = x.dims();
    face[mode] = 1;
    Stream<long[]> fibres =
        x.isSparse()
            ? IntStream.range(0, (int) x.storedEntries())
                .mapToObj(x.array().sparse()::index)
                .filter(at -> totals.containsKey((int) at[mode]))
                .limit(MOST_SPARSE_FIBRES)
            : LongStream.range(0, Dims.size(face)).mapToObj(n -> Dims.index(face, n));
    fibres
        .takeWhile(
            at ->
                totals.values().stream()
                    .anyMatch(total -> Math.min(total.offSum, total.offMean) <= NEAR))
        .forEach(
            at -> {
              Progress.check();
              Line line = new Line();
              for (at[mode] = 0; at[mode] < x.dim(mode); at[mode]++) {
                line.add(totals.get((int) at[mode]), x.get(at));
              }
              line.judge();
            });
  }

  private static Tensor copy(Tensor x, int[][] kept) {
    List<List<String>> labels = new ArrayList<>();
    for (List<String> all : x.labels().labels()) {
      labels.add(
          Arrays.stream(kept[labels.size()])
              .filter(n -> n < all.size())
              .mapToObj(all::get)
              .toList());
    }
    ModeLabels left = new ModeLabels(x.labels().names(), labels);
    if (x.isSparse()) {
      return Sparse.keeping(x, kept).withLabels(left);
    }
    long[] dims = Arrays.stream(kept).mapToLong(indices -> indices.length).toArray();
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
