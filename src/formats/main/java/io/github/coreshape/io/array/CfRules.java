package io.github.coreshape.io.array;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The CF conventions for stored numbers, much as Python's netCDF4 applies them: integers may stand
 * for unsigned ones, fill values and what lies outside the valid range are missing, and the rest is
 * multiplied by a scale factor and moved by an offset.
 *
 * @param wrap what is added to a negative number
 * @param notes takes the rest of a sentence that starts with the array's name
 */
record CfRules(Dataset dataset, ElementType type, double wrap, Consumer<String> notes) {
  /** Reads a dataset. Only in a {@code netcdf} file does a type have a fill value of its own. */
  static Tensor read(Dataset dataset, boolean netcdf, Consumer<String> notes) throws IOException {
    double[] scale = {factor(dataset, "scale_factor", 1)};
    double[] offset = {factor(dataset, "add_offset", 0)};
    Tensor stored = dataset.entries().run();
    boolean unsigned = dataset.text("_Unsigned").equalsIgnoreCase("true");
    double wrap = unsigned ? Recoding.wrapOf(stored.type()) : 0;
    CfRules rules = new CfRules(dataset, stored.type(), wrap, notes);
    double[] fill = rules.stated("_FillValue");
    fill = fill.length == 0 && netcdf ? rules.unwrapped(rules.defaultFill()) : fill;
    double[] marks = ArrayUtils.addAll(fill, rules.stated("missing_value"));
    double[] range =
        Dataset.validRange(rules::stated, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    Tensor x = new Recoding(wrap, marks, range[0], range[1], scale, offset).of(stored);
    if (!netcdf && !x.equals(stored)) {
      notes.accept("has netCDF's attributes for packed or missing values, which were applied.");
    }
    return x;
  }

  private static double factor(Dataset dataset, String key, double otherwise) {
    double[] stated = dataset.numbers(key);
    if (stated.length == 0 && dataset.text(key).isEmpty()) {
      return otherwise;
    } else if (Arrays.stream(stated).distinct().count() != 1 || !Double.isFinite(stated[0])) {
      throw Flaw.unsupported("a " + key + " that is not one number", "save the unpacked array");
    }
    return stated[0];
  }

  /** Returns the stored values that an attribute names, or none if the type cannot hold them. */
  private double[] stated(String key) {
    double[] values = dataset.numbers(key);
    if (type == ElementType.FLOAT32 && !key.startsWith("valid")) {
      // A mark such as 1e20 is often stated as a double, and stored as the nearest float.
      values = Arrays.stream(values).map(value -> (float) value).toArray();
    }
    if (!dataset.text(key).isEmpty() || !Arrays.stream(values).allMatch(this::canHold)) {
      notes.accept("has a " + key + " that its type cannot hold, which was ignored, as in netCDF.");
      return new double[0];
    }
    return unwrapped(values);
  }

  private boolean canHold(double value) {
    // As a double, the largest 64-bit integer is rounded up.
    boolean inside =
        value >= Narrowing.least(type) && value <= Math.nextUp(Narrowing.largest(type));
    return Narrowing.isFloat(type)
        ? type == ElementType.FLOAT64 || Double.isNaN(value) || (float) value == value
        : inside && value == Math.rint(value);
  }

  /** Returns what netCDF writes where nothing was written. Bytes have no value to spare. */
  private double[] defaultFill() {
    double count = Math.scalb(1.0, Byte.SIZE * type.bytes());
    return switch (type) {
      case FLOAT64, FLOAT32 -> new double[] {0x1.ep122};
      case INT64, INT32, INT16 -> new double[] {1 - count / 2};
      case UINT64, UINT32, UINT16 -> new double[] {count - 1};
      case INT8, UINT8, FLOAT16 -> new double[0];
    };
  }

  private double[] unwrapped(double[] values) {
    return Arrays.stream(values).map(value -> value < 0 ? value + wrap : value).toArray();
  }
}
