package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Ruler;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The contents of Java's arrays and of ND4J's. */
public final class ArrayCard {
  private static final int LONGEST_ELEMENT = 60;

  /** Arrays in arrays are spelt out this deep. An Object[] may hold itself. */
  private static final int DEEPEST = 2;

  private ArrayCard() {}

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
    } else if (array.isS() || array.isCompressed()) {
      return card.paragraph(array.toString());
    } else if (dims.length == 0) {
      return card.paragraph(entry(array, new long[] {0}));
    }
    return card.grids(Corners.of(dims, index -> entry(array, index)));
  }

  private static String entry(INDArray array, long[] index) {
    double value = array.getDouble(index);
    if (array.isB()) {
      return String.valueOf(value != 0);
    }
    // A double has lost the last digits of a large whole number.
    return array.dataType() == DataType.INT64
        ? Long.toString(array.getLong(index))
        : Corners.number(value);
  }

  /** Returns a Java array of any type: as a table if its rows are alike, and else row by row. */
  public static Card ofJava(Object array) {
    long[] dims = dims(array);
    String type = array.getClass().getSimpleName();
    Card card =
        new Card()
            .heading(
                type.substring(0, type.indexOf('['))
                    + LongStream.of(dims)
                        .mapToObj(dim -> "[" + dim + "]")
                        .collect(Collectors.joining())
                    + type.substring(type.indexOf('[') + 2 * dims.length));
    if (LongStream.of(dims).anyMatch(dim -> dim == 0)) {
      return card;
    }
    if (dims.length > 1 || !(array instanceof Object[] elements)) {
      return card.grids(Corners.of(dims, index -> text(at(array, index), DEEPEST)));
    }
    TextGrid list = TextGrid.facts();
    long previous = -1;
    for (long row : Corners.rows(elements.length)) {
      if (row > previous + 1) {
        list.row("⋮", "⋮");
      }
      previous = row;
      list.row(Long.toString(row), text(elements[(int) row], DEEPEST));
    }
    return card.grids(list);
  }

  /** Returns the lengths of the levels down to which all rows are alike. */
  private static long[] dims(Object array) {
    long[] inner = {};
    if (array instanceof Object[] rows && array.getClass().componentType().isArray()) {
      for (int i = 0; i < rows.length; i++) {
        long[] own = rows[i] == null ? new long[0] : dims(rows[i]);
        int differs = i == 0 ? -1 : Arrays.mismatch(inner, own);
        inner = differs < 0 ? own : Arrays.copyOf(own, differs);
      }
    }
    return LongStream.concat(LongStream.of(Array.getLength(array)), LongStream.of(inner)).toArray();
  }

  private static Object at(Object array, long[] index) {
    Object element = array;
    for (long i : index) {
      element = Array.get(element, (int) i);
    }
    return element;
  }

  private static String text(@Nullable Object element, int depth) {
    if (element instanceof Double || element instanceof Float) {
      return Corners.number(((Number) element).doubleValue());
    } else if (element == null || !element.getClass().isArray()) {
      return Ruler.shortened(String.valueOf(element), LONGEST_ELEMENT);
    } else if (depth == 0) {
      return "[…]";
    }
    return Corners.across(
            Array.getLength(element), i -> text(Array.get(element, (int) i), depth - 1))
        .toString();
  }
}
