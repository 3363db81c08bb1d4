package io.github.coreshape.report.html;

import static io.github.coreshape.report.html.TextGrid.joined;
import static java.util.Collections.nCopies;

import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The entries of an array of any order as one table: the last mode runs across, and all others run
 * down. Of a large array only the corners are shown, and only those are read.
 */
final class Corners {
  /** Up to this many rows and columns, all are shown. */
  static final int ALL_ROWS = 24;

  private static final int ALL_COLUMNS = 12;

  /** Past that, this many columns are shown at each end. */
  private static final int END_COLUMNS = 4;

  private Corners() {}

  static TextGrid of(Tensor x) {
    return of(x.dims(), x.labels(), index -> number(x.get(index)));
  }

  /** Lays out an array whose modes have no names. */
  static TextGrid of(long[] dims, Function<long[], String> entry) {
    return of(
        dims, new ModeLabels(nCopies(dims.length, ""), nCopies(dims.length, List.of())), entry);
  }

  private static TextGrid of(long[] dims, ModeLabels labels, Function<long[], String> entry) {
    int last = dims.length - 1;
    long[] leading = Arrays.copyOf(dims, last);
    TextGrid grid = new TextGrid(last, column -> false);
    List<String> names = Ruler.shortened(labels.names());
    if (!names.get(last).isEmpty()) {
      grid.head(joined(nCopies(last, ""), names.subList(last, last + 1)));
    }
    List<String> columns = Ruler.shortened(across(dims[last], i -> labels.label(last, i)));
    Function<long[], List<String>> row =
        at ->
            joined(
                IntStream.range(0, last).mapToObj(n -> labels.label(n, at[n])).toList(),
                across(dims[last], i -> entry.apply(ArrayUtils.add(at, i))));
    long rows = LongStream.of(leading).reduce(1, ShapeSpace::times);
    return grid.head(joined(names.subList(0, last), columns))
        .rows(rows, ALL_ROWS, i -> row.apply(Dims.index(leading, i)));
  }

  /** Returns the texts of a row, with an ellipsis for the middle of a long one. */
  static List<String> across(long length, LongFunction<String> text) {
    return TextGrid.ends(length, ALL_COLUMNS, END_COLUMNS, text, "…");
  }

  static String number(double value) {
    return TextGrid.number(value, 5);
  }
}
