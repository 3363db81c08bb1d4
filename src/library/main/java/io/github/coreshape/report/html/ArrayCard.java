package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.result.ValueRange;
import io.github.coreshape.tensor.Tensor;
import java.lang.reflect.Array;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The contents of tensors, of ND4J's arrays and of Java's. */
public final class ArrayCard {
  private static final int LONGEST_ELEMENT = 60;

  /** Arrays in arrays are spelt out this deep. An Object[] may hold itself. */
  private static final int DEEPEST = 2;

  private ArrayCard() {}

  /** Returns a tensor's lengths, storage, range and missing values, over its labelled entries. */
  public static Card of(Tensor x) {
    Card card = new Card().heading(title(x));
    try {
      TextGrid values = Corners.of(x);
      String sparse = x.isSparse() ? Text.count(x.storedEntries()) + " sparse entries of " : "";
      String type = Tensors.array(x).storage().type().name().toLowerCase(Locale.ROOT);
      return card.paragraph("Stored as " + sparse + type + ", " + summary(x) + ".").grids(values);
    } catch (IllegalStateException closed) {
      return card.paragraph(String.valueOf(closed.getMessage()));
    }
  }

  static String title(Tensor x) {
    return (x.name().isEmpty() ? "" : x.name() + ": ") + x;
  }

  private static String summary(Tensor x) {
    if (Tensors.array(x).isStreamed()) {
      return "streamed from a file, which is not read for its range and missing values";
    }
    ValueRange range = ValueRange.of(x);
    String count = range.missing().signum() == 0 ? "none" : Text.count(range.missing());
    String gaps = count + " of " + Text.count(x.dims()) + " missing";
    String ends = "from " + Corners.number(range.least()) + " to " + Corners.number(range.most());
    return range.missing().equals(Text.product(x.dims())) ? gaps : ends + ", " + gaps;
  }

  public static Card of(INDArray array) {
    if (array.wasClosed()) {
      return new Card().heading("INDArray, closed");
    }
    String type = array.dataType().name().toLowerCase(Locale.ROOT);
    long[] dims = array.shape();
    Card card =
        new Card().heading((dims.length == 0 ? "" : Text.dims(dims) + " ") + "INDArray of " + type);
    if (array.isEmpty() || array.length() == 0) {
      return card.paragraph("It is empty.");
    } else if (array.isS() || array.isCompressed() || dims.length == 0) {
      return card.paragraph(array.toString());
    }
    return card.grids(Corners.of(dims, index -> entry(array, index)));
  }

  private static String entry(INDArray array, long[] index) {
    double value = array.getDouble(index);
    if (array.isB()) {
      return String.valueOf(value != 0);
    }
    // A double has lost the last digits of a large whole number.
    return array.isZ() ? Long.toString(array.getLong(index)) : Corners.number(value);
  }

  /** Returns a Java array of any type: a row for each element, unless the elements are plain. */
  public static Card ofJava(Object array) {
    int length = Array.getLength(array);
    Card card =
        new Card().heading(array.getClass().getSimpleName().replaceFirst("\\[", "[" + length));
    if (length == 0) {
      return card;
    } else if (!(array instanceof Object[])) {
      return card.grids(
          Corners.of(new long[] {length}, at -> text(Array.get(array, (int) at[0]), 0)));
    }
    LongFunction<List<String>> row =
        i -> TextGrid.joined(List.of("" + i), cells(Array.get(array, (int) i), DEEPEST));
    TextGrid grid = new TextGrid(1, column -> !array.getClass().componentType().isArray());
    return card.grids(grid.rows(length, Corners.ALL_ROWS, row));
  }

  /** Returns the texts of an array's elements, or the one text of anything else. */
  private static List<String> cells(@Nullable Object value, int depth) {
    return value == null || !value.getClass().isArray()
        ? List.of(text(value, 0))
        : Corners.across(Array.getLength(value), i -> text(Array.get(value, (int) i), depth - 1));
  }

  private static String text(@Nullable Object element, int depth) {
    if (element instanceof Double || element instanceof Float) {
      return Corners.number(((Number) element).doubleValue());
    } else if (element == null || !element.getClass().isArray()) {
      return Ruler.shortened(String.valueOf(element), LONGEST_ELEMENT);
    }
    return depth == 0 ? "[…]" : cells(element, depth).toString();
  }
}
