package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The CF conventions for stored numbers, much as Python's netCDF4 applies them: integers may stand
 * for unsigned ones, fill values and what lies outside the valid range are missing, and the rest is
 * multiplied by a scale factor and moved by an offset.
 */
final class CfRules {
  private final Dataset dataset;
  private final ElementType type;
  private final List<String> applied = new ArrayList<>();
  private final List<String> unfit = new ArrayList<>();
  private final double wrap;

  private CfRules(Dataset dataset, ElementType type) {
    this.dataset = dataset;
    this.type = type;
    boolean unsigned = dataset.text("_Unsigned").equalsIgnoreCase("true");
    wrap = unsigned ? Recoding.wrapOf(type) : 0;
    if (wrap > 0) {
      applied.add("_Unsigned");
    }
  }

  /** Reads a dataset. Only in a {@code netcdf} file does a type have a fill value of its own. */
  static Tensor read(Path file, Dataset dataset, boolean netcdf, ReadOptions options)
      throws IOException {
    double scale = factor(file, dataset, "scale_factor", 1);
    double offset = factor(file, dataset, "add_offset", 0);
    Tensor stored = dataset.entries().run();
    CfRules rules = new CfRules(dataset, stored.type());
    double[] fill = rules.stated("_FillValue");
    if (fill.length == 0 && netcdf) {
      fill = rules.defaultFill();
    }
    double[] marks =
        DoubleStream.concat(Arrays.stream(fill), Arrays.stream(rules.stated("missing_value")))
            .toArray();
    double[] range = rules.stated("valid_range");
    if (range.length != 2) {
      range =
          new double[] {
            Arrays.stream(rules.stated("valid_min")).findFirst().orElse(Double.NEGATIVE_INFINITY),
            Arrays.stream(rules.stated("valid_max")).findFirst().orElse(Double.POSITIVE_INFINITY)
          };
    }
    if (scale != 1 || offset != 0) {
      rules.applied.add("scale and offset");
    }
    Tensor x =
        new Recoding(
                rules.wrap, marks, range[0], range[1], new double[] {scale}, new double[] {offset})
            .of(stored);
    String name = Messages.quote(dataset.name());
    if (!x.equals(stored) && !rules.applied.isEmpty()) {
      options.note(
          "What %s states for %s was applied, as in netCDF: %s.",
          file, name, Messages.list(rules.applied));
    }
    if (!rules.unfit.isEmpty()) {
      options.note(
          "What %s states for %s was ignored where the array's type cannot hold it, as in netCDF: %s.",
          file, name, Messages.list(rules.unfit));
    }
    return x;
  }

  private static double factor(Path file, Dataset dataset, String key, double otherwise) {
    double[] stated = dataset.numbers(key);
    if (stated.length == 0 && dataset.text(key).isEmpty()) {
      return otherwise;
    } else if (Arrays.stream(stated).distinct().count() != 1 || !Double.isFinite(stated[0])) {
      throw new BadInputException(
          "The %s of %s in %s is not one number: correct it, or save the unpacked array.",
          key, Messages.quote(dataset.name()), file);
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
      unfit.add(key);
      return new double[0];
    } else if (values.length > 0) {
      applied.add(key);
    }
    return unwrapped(values);
  }

  private boolean canHold(double value) {
    double count = Math.scalb(1.0, Byte.SIZE * type.bytes());
    return switch (type) {
      case FLOAT64 -> true;
      case FLOAT32, FLOAT16 -> Double.isNaN(value) || (float) value == value;
      default -> {
        double least = -Recoding.wrapOf(type) / 2;
        yield value == Math.rint(value) && value >= least && value <= least + (count - 1);
      }
    };
  }

  /**
   * Returns what netCDF writes where nothing was written. Bytes have too few values to spare one.
   */
  private double[] defaultFill() {
    return unwrapped(
        switch (type) {
          case FLOAT64, FLOAT32 -> new double[] {0x1.ep122};
          case INT64 -> new double[] {-0x1p63};
          case INT32 -> new double[] {-Integer.MAX_VALUE};
          case INT16 -> new double[] {-Short.MAX_VALUE};
          case UINT64 -> new double[] {0x1p64};
          case UINT32 -> new double[] {0x1p32 - 1};
          case UINT16 -> new double[] {0xffff};
          case INT8, UINT8, FLOAT16 -> new double[0];
        });
  }

  private double[] unwrapped(double[] values) {
    return Arrays.stream(values).map(value -> value < 0 ? value + wrap : value).toArray();
  }
}
