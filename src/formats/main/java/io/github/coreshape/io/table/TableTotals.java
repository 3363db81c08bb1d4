package io.github.coreshape.io.table;

import static io.github.coreshape.io.file.Messages.quote;
import static io.github.coreshape.io.file.Messages.quoteAll;

import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions.Totals;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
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

  /** Where a label stands. A margin lacks its inner labels, and only the last may be a mean. */
  enum Place {
    MARGIN,
    LAST,
    EARLIER
  }

  /** A possible total, and the largest shares by which it has missed a sum and a mean. */
  static final class Total {
    private final String label;
    private final Place place;
    private double offSum;
    private double offMean;
    private boolean compared;

    /** The places where it was compared, and was not 0 or a copy of the largest part. */
    private int checks;

    Total(String label, Place place) {
      this.label = label;
      this.place = place;
    }

    /** Tells whether it is left out, or asks. */
    private boolean isTotal(Sheet sheet) {
      boolean named = WORD.matcher(label).find();
      double off = Math.min(offSum, offMean);
      boolean addsUp = compared && (isName(label) ? off : offSum) <= ROUNDING;
      boolean near = compared && (place == Place.LAST ? off : offSum) <= NEAR;
      boolean suspect =
          named ? near || isName(label) || place == Place.MARGIN : addsUp && checks >= LEAST_SUMS;
      if (!suspect || (named && addsUp) || sheet.options().totals() == Totals.DROP) {
        return suspect;
      }
      throw sheet.refusal(
          "has %s, which %s: give --totals drop to leave totals out, or --totals keep to read them as data",
          quote(label),
          named
              ? "looks like a total, but is not the exact sum of the others"
              : "is the sum of the others");
    }
  }

  /**
   * The sums along one row, column or fibre. A total may add up all other values, or the run that
   * reaches from it back to an earlier total or on to the next.
   */
  static final class Sums {
    /** A total's value, and the sum and the count of the plain values before it. */
    private record Stop(@Nullable Total total, double value, double sum, long count) {}

    private final List<Stop> stops = new ArrayList<>(List.of(new Stop(null, 0, 0, 0)));
    private final DoubleSummaryStatistics plain = new DoubleSummaryStatistics();

    /** Takes the next value, and the total whose value it is, if any. */
    void add(@Nullable Total total, double value) {
      if (total != null) {
        stops.add(new Stop(total, value, plain.getSum(), plain.getCount()));
      } else if (!Double.isNaN(value)) {
        plain.accept(value);
      }
    }

    /** Compares the totals with the others, after all were added. */
    void judge() {
      stops.add(new Stop(null, 0, plain.getSum(), plain.getCount()));
      for (int n = 0; n < stops.size() && plain.getCount() > 0; n++) {
        Stop one = stops.get(n);
        Total total = one.total;
        if (total == null || Double.isNaN(one.value)) {
          continue;
        }
        double off = share(one.value, plain.getSum());
        for (int k = n + 1; k >= 0 && off > ROUNDING; k--) {
          int side = Long.signum(one.count - stops.get(k).count);
          off =
              side == 0
                  ? off
                  : Math.min(off, share(one.value, side * (one.sum - stops.get(k).sum)));
        }
        total.offSum = Math.max(total.offSum, off);
        total.offMean = Math.max(total.offMean, share(one.value, plain.getAverage()));
        total.checks += one.value == 0 || one.value == plain.getMax() ? 0 : 1;
        total.compared = true;
      }
    }

    private double share(double total, double wanted) {
      double scale = Math.max(Math.abs(plain.getMin()), Math.abs(plain.getMax()));
      double share =
          total == wanted
              ? 0
              : Math.abs(total - wanted) / Math.max(Math.abs(wanted), ROUNDING * scale);
      return Double.isNaN(share) ? 1 : share;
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
  static boolean isMargin(String outer, String inner) {
    return inner.isEmpty() && WORD.matcher(outer).find();
  }

  /** Returns a tensor without its totals, given the margins that it never had. It takes over x. */
  static Tensor removed(Tensor x, List<Total> margins, Sheet sheet) {
    if (sheet.options().totals() == Totals.KEEP) {
      return x;
    }
    List<Total> dropped = new ArrayList<>(margins);
    dropped.removeIf(margin -> !margin.isTotal(sheet));
    int[][] kept = new int[x.order()][];
    List<List<String>> labels = new ArrayList<>();
    for (int mode = 0; mode < x.order(); mode++) {
      Map<Integer, Total> found = candidates(x, mode);
      found.values().removeIf(total -> !total.isTotal(sheet));
      dropped.addAll(found.values());
      kept[mode] =
          IntStream.range(0, (int) x.dim(mode)).filter(n -> !found.containsKey(n)).toArray();
      List<String> all = x.labels().labels().get(mode);
      labels.add(all.isEmpty() ? all : Arrays.stream(kept[mode]).mapToObj(all::get).toList());
    }
    if (dropped.isEmpty()) {
      return x;
    }
    sheet.note(
        "has totals (%s), which were left out: --totals keep reads them as data",
        quoteAll(dropped.stream().map(total -> total.label).distinct().toList()));
    Tensor rest =
        (x.isSparse() ? Sparse.keeping(x, kept) : keeping(x, kept))
            .withLabels(new ModeLabels(x.labels().names(), labels));
    x.array().close();
    return rest;
  }

  /** Returns the possible totals of a mode by their index, each compared with the others. */
  private static Map<Integer, Total> candidates(Tensor x, int mode) {
    List<String> labels = x.labels().labels().get(mode);
    int last = labels.size() - 1;
    Map<Integer, Total> totals = new TreeMap<>();
    IntConsumer add =
        n -> totals.put(n, new Total(labels.get(n), n == last ? Place.LAST : Place.EARLIER));
    IntStream.rangeClosed(0, last).filter(n -> WORD.matcher(labels.get(n)).find()).forEach(add);
    if (totals.size() == labels.size()) {
      totals.clear();
    } else if (!totals.isEmpty()) {
      compare(x, mode, totals);
    } else {
      IntStream.of(0, last).filter(end -> Numbers.isText(labels.get(end))).forEach(add);
      totals.forEach((end, total) -> compare(x, mode, Map.of(end, total)));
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
    Predicate<Total> near = total -> Math.min(total.offSum, total.offMean) <= NEAR;
    for (Iterator<long[]> next = fibres.iterator();
        next.hasNext() && totals.values().stream().anyMatch(near); ) {
      Progress.check();
      long[] at = next.next();
      Sums sums = new Sums();
      for (at[mode] = 0; at[mode] < x.dim(mode); at[mode]++) {
        sums.add(totals.get((int) at[mode]), x.get(at));
      }
      sums.judge();
    }
  }

  private static Tensor keeping(Tensor x, int[][] kept) {
    long[] dims = Arrays.stream(kept).mapToLong(indices -> indices.length).toArray();
    TensorBuilder rest = new TensorBuilder(ElementType.FLOAT64, false, dims);
    for (long position = 0, size = Dims.size(dims); position < size; position++) {
      long[] at = Dims.index(dims, position);
      Arrays.setAll(at, mode -> kept[mode][(int) at[mode]]);
      rest.set(position, x.get(at));
      Progress.check();
    }
    return rest.build();
  }
}
