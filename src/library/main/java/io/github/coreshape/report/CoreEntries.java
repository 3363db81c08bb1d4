package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Treated;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The entries of a Tucker core G with the largest {@link Tucker#shares} of the fit's energy. With
 * orthonormal factors those are the largest entries.
 */
final class CoreEntries {
  static final int DEFAULT_COUNT = 10;

  /** A plot has a line of text for each entry. */
  private static final int MOST_DRAWN = 100;

  /** Factors that are this close to orthonormal leave the shares right to the digits shown. */
  private static final double SKEW = 1e-5;

  private record Entry(int position, double value, double share) {}

  private static final Comparator<Entry> LARGEST_FIRST =
      Comparator.comparingDouble((Entry entry) -> -entry.share).thenComparingInt(Entry::position);

  private final Fit fit;
  private final Tucker tucker;
  private final List<Entry> entries;

  CoreEntries(Fit fit, int count) {
    if (!(Treated.innerOf(fit.decomposition()) instanceof Tucker inner)) {
      throw new BadInputException(
          "A %s has no single core: fit in the format tucker to see core entries.",
          fit.decomposition().formatInWords());
    }
    if (count < 1) {
      throw new BadInputException("A count of %d shows no entry: take 1 or more.", count);
    }
    if (!hasShares(inner)) {
      throw new BadInputException(
          "The factors are not orthonormal, so core entries have no share of the energy: fit again.");
    }
    this.fit = fit;
    tucker = inner;
    entries = largest(inner, count);
  }

  /** A saved fit may have been written by another program. */
  static boolean hasShares(Tucker tucker) {
    return tucker.isNonNegative() || isOrthonormal(tucker);
  }

  private static boolean isOrthonormal(Tucker tucker) {
    for (int mode = 0; mode < tucker.core().order(); mode++) {
      if (!tucker.isWhole(mode)) {
        Tensor factor = tucker.factor(mode);
        try (Tensor gram = ModeProducts.project(factor, Map.of(0, factor))) {
          double[] products = gram.toArray();
          long diagonal = factor.dim(1) + 1;
          if (!IntStream.range(0, products.length)
              .allMatch(i -> Math.abs(products[i] - (i % diagonal == 0 ? 1 : 0)) < SKEW)) {
            return false;
          }
        }
      }
    }
    return true;
  }

  private static List<Entry> largest(Tucker tucker, int count) {
    PriorityQueue<Entry> kept = new PriorityQueue<>(LARGEST_FIRST.reversed());
    double[] values = tucker.core().toArray();
    double[] shares = tucker.shares();
    for (int i = 0; i < values.length; i++) {
      if (kept.size() < count || shares[i] > kept.element().share) {
        kept.add(new Entry(i, values[i], shares[i]));
        if (kept.size() > count) {
          kept.remove();
        }
      }
    }
    return kept.stream().sorted(LARGEST_FIRST).toList();
  }

  Table table() {
    double[] sums = shares();
    Arrays.parallelPrefix(sums, Double::sum);
    Table table =
        Table.create(
            Subject.title("Largest core entries", fit),
            DoubleColumn.create("value", entries.stream().mapToDouble(Entry::value)),
            DoubleColumn.create("share", shares()),
            DoubleColumn.create("cumulative_share", sums));
    for (int n = 0; n < tucker.core().order(); n++) {
      int mode = n;
      table.insertColumn(
          mode,
          ColumnNames.labels(
              ruler(mode), entries.size(), row -> index(row, mode), table.columnNames()));
    }
    return table;
  }

  Chart plot() {
    if (entries.size() > MOST_DRAWN) {
      throw new BadInputException(
          "%s entries are too many to draw: take up to %d, or a table.",
          Text.count(entries.size()), MOST_DRAWN);
    }
    double[] shares = shares();
    double[] rows = IntStream.range(0, shares.length).asDoubleStream().toArray();
    List<String> places = IntStream.range(0, shares.length).mapToObj(this::place).toList();
    return new Chart(
            Subject.title("Largest core entries", fit),
            "share of the fit's energy, "
                + (tucker.isNonNegative() ? "overlaps included" : "g² / ‖G‖²"),
            "entry of the core")
        .add(
            Series.points("", 0, SizePlots.positive(shares), rows)
                .captions(Arrays.stream(shares).mapToObj(s -> " " + Subject.percent(s)).toList())
                .hover(entries.stream().map(entry -> "g = " + Text.number(entry.value)).toList())
                .with("{marker: {size: 10}}"))
        .ticks("y", rows, places)
        .with(
            "{height: %s, margin: {r: 60}, yaxis: {autorange: 'reversed', zeroline: false}}"
                .formatted(Math.max(300, 170 + 24 * rows.length)))
        .subtitle(
            "%s of %s entries hold %s"
                .formatted(
                    entries.size(),
                    Text.count(tucker.core().size()),
                    Subject.percent(Arrays.stream(shares).sum())),
            "in the order " + String.join(", ", fit.labels().names()),
            fit.treatment().isEmpty() ? "" : fit.treatment().adjective())
        .logIfWide("x");
  }

  /** A core of zeros has no energy to share, which leaves NaN. */
  private double[] shares() {
    return entries.stream().mapToDouble(Entry::share).toArray();
  }

  private String place(int row) {
    return IntStream.range(0, tucker.core().order())
        .mapToObj(mode -> Ruler.shortened(ruler(mode).text(index(row, mode)), Ruler.LONGEST_TICK))
        .collect(Collectors.joining(", ", "(", ")"));
  }

  private long index(int row, int mode) {
    return Dims.index(tucker.core().dims(), entries.get(row).position)[mode];
  }

  /** The core runs over components, but over the labels of a mode that is kept whole. */
  private Ruler ruler(int mode) {
    return tucker.isWhole(mode)
        ? Ruler.of(fit.labels(), fit.dims(), mode)
        : new Ruler(
            fit.labels().names().get(mode) + "_component", tucker.core().dim(mode), List.of());
  }
}
