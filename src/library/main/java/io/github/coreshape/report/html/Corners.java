package io.github.coreshape.report.html;

import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The entries of an array of any order as one table: the last mode runs across, and all others run
 * down. Of a large array only the corners are shown, and only those are read.
 */
final class Corners {
  /** Up to this many rows and columns, all are shown. */
  private static final int ALL_ROWS = 24;

  private static final int ALL_COLUMNS = 12;

  /** Past that, this many are shown at each end. */
  private static final int END_ROWS = 6;

  private static final int END_COLUMNS = 4;
  private static final int DIGITS = 5;

  private Corners() {}

  static TextGrid of(Tensor x) {
    return of(x.dims(), x.labels(), index -> number(x.get(index)));
  }

  /** Lays out an array whose modes have no names. */
  static TextGrid of(long[] dims, Function<long[], String> entry) {
    List<List<String>> none = Collections.nCopies(dims.length, List.of());
    return of(dims, new ModeLabels(Collections.nCopies(dims.length, ""), none), entry);
  }

  private static TextGrid of(long[] dims, ModeLabels labels, Function<long[], String> entry) {
    int last = dims.length - 1;
    long[] leading = Arrays.copyOf(dims, last);
    TextGrid grid = new TextGrid(last, column -> false);
    List<String> names = Ruler.shortened(labels.names());
    if (!names.get(last).isEmpty()) {
      grid.head(joined(Collections.nCopies(last, ""), names.subList(last, last + 1)));
    }
    List<String> columns = Ruler.shortened(across(dims[last], i -> labels.label(last, i)));
    grid.head(joined(names.subList(0, last), columns));
    for (long row : rows(leading)) {
      if (row < 0) {
        grid.row(Collections.nCopies(last + columns.size(), "⋮"));
        continue;
      }
      long[] index = Arrays.copyOf(Dims.index(leading, row), dims.length);
      List<String> where =
          IntStream.range(0, last).mapToObj(n -> labels.label(n, index[n])).toList();
      List<String> values =
          across(
              dims[last],
              i -> {
                index[last] = i;
                return entry.apply(index);
              });
      grid.row(joined(where, values));
    }
    return grid;
  }

  /** Returns the texts of a row, with an ellipsis for the middle of a long one. */
  static List<String> across(long length, LongFunction<String> text) {
    List<String> texts = new ArrayList<>();
    ends(length, length <= ALL_COLUMNS ? ALL_COLUMNS : END_COLUMNS)
        .forEach(i -> texts.add(text.apply(i)));
    if (texts.size() < length) {
      texts.add(END_COLUMNS, "…");
    }
    return texts;
  }

  /** Returns the rows to show, as positions among all of the leading modes, and −1 for a gap. */
  static long[] rows(long... leading) {
    long all = LongStream.of(leading).reduce(1, ShapeSpace::times);
    if (all <= ALL_ROWS) {
      return LongStream.range(0, all).toArray();
    }
    // Both ends of the innermost mode, with all outer ones at their first index and at their last.
    long inner = leading[leading.length - 1];
    long[] starts = LongStream.of(0, all - inner).distinct().toArray();
    long[] shown =
        LongStream.of(starts)
            .flatMap(start -> ends(inner, END_ROWS / starts.length).map(i -> start + i))
            .toArray();
    return IntStream.range(0, shown.length)
        .boxed()
        .flatMapToLong(
            i ->
                i > 0 && shown[i] > shown[i - 1] + 1
                    ? LongStream.of(-1, shown[i])
                    : LongStream.of(shown[i]))
        .toArray();
  }

  private static LongStream ends(long length, int each) {
    return length <= 2L * each
        ? LongStream.range(0, length)
        : LongStream.concat(LongStream.range(0, each), LongStream.range(length - each, length));
  }

  /** Spells a value to five digits, or with its whole part in full. */
  static String number(double value) {
    double size = Math.abs(value);
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    } else if (size < 1e12 && (value == Math.rint(value) || size >= 1e4)) {
      return Long.toString(Math.round(value));
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(DIGITS)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < DIGITS
        ? rounded.toPlainString()
        : rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  static List<String> joined(List<String> left, List<String> right) {
    return Stream.concat(left.stream(), right.stream()).toList();
  }
}
