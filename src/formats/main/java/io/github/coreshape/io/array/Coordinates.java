package io.github.coreshape.io.array;

import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;

/** Makes labels of the coordinates along a mode. */
final class Coordinates {
  /** Labels lie on the Java heap, so a longer mode goes without. */
  private static final int MOST_LABELS = 1_000_000;

  private static final int DOUBLE_DIGITS = 15;

  private Coordinates() {}

  /** Returns a label for each coordinate, or none if some are missing or cannot be told exactly. */
  static List<String> labels(Dataset dataset, boolean netcdf) throws IOException {
    if (dataset.dims()[0] > MOST_LABELS) {
      return List.of();
    } else if (!dataset.numeric()) {
      return dataset.texts().run();
    }
    try (Tensor x = CfRules.read(dataset, netcdf, note -> {})) {
      double[] values = x.toArray();
      if (!Arrays.stream(values).allMatch(Double::isFinite)) {
        return List.of();
      }
      List<String> dates = CfTimes.dates(values, dataset.text("units"), dataset.text("calendar"));
      boolean wide = x.type() == ElementType.INT64 || x.type() == ElementType.UINT64;
      if (!dates.isEmpty()
          || (wide && Arrays.stream(values).anyMatch(v -> Math.abs(v) >= 0x1p53))) {
        return dates;
      }
      boolean single = x.type() == ElementType.FLOAT32;
      return Arrays.stream(values).mapToObj(value -> spell(value, single)).toList();
    }
  }

  /** Spells a number with the fewest digits that give it back, and at most 15 after rounding. */
  static String spell(double value, boolean single) {
    BigDecimal exact = new BigDecimal(value);
    BigDecimal rounded = exact;
    if (value != Math.rint(value) || Math.abs(value) >= 0x1p53) {
      int digits = single ? 1 : DOUBLE_DIGITS;
      do {
        rounded = exact.round(new MathContext(digits++));
      } while (single && rounded.floatValue() != (float) value);
    }
    rounded = rounded.stripTrailingZeros();
    return Math.abs(rounded.scale()) > 20 ? rounded.toString() : rounded.toPlainString();
  }
}
