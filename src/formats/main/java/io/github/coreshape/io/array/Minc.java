package io.github.coreshape.io.array;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.stream.Spool;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * MINC images, which lie in netCDF (version 1) or HDF5 (version 2). As in nibabel, integers are
 * clipped to their valid range, which is then mapped onto each slice's own range of values.
 */
final class Minc {
  private Minc() {}

  static boolean isMain(Dataset dataset) {
    return dataset.name().equals("minc-2.0/image/0/image")
        || (dataset.name().equals("image")
            && (dataset.attributes().containsKey("signtype")
                || dataset.text("varid").startsWith("MINC")));
  }

  static Tensor read(Dataset image, Map<String, Dataset> all) throws IOException {
    Tensor x = image.entries().run();
    if (!Narrowing.isFloat(x.type())) {
      x = Spool.decoded(x, scaling(image, x, all), ElementType.FLOAT64);
    }
    List<String> modes = modes(image);
    return modes.size() == x.order() ? x.withModeNames(modes.toArray(String[]::new)) : x;
  }

  private static Entries.Visitor scaling(Dataset image, Tensor stored, Map<String, Dataset> all)
      throws IOException {
    double[] lows = limits(image, all, "-min");
    double[] highs = limits(image, all, "-max");
    ElementType type = stored.type();
    String sign = image.text("signtype");
    boolean unsigned =
        image.name().equals("image")
            && (sign.isEmpty() ? type.bytes() == 1 : sign.equals("unsigned"));
    double wrap = unsigned ? Recoding.wrapOf(type) : 0;
    double first = unsigned ? 0 : -Recoding.wrapOf(type) / 2;
    double last = first + Math.scalb(1.0, Byte.SIZE * type.bytes()) - 1;
    double[] range = Dataset.validRange(image::numbers, first, last);
    double least = Math.min(range[0], range[1]);
    double most = Math.max(range[0], range[1]);
    Flaw.unless(
        first <= least && least < most && most <= last, "its valid range does not fit its type");
    return (position, values, count) -> {
      long perLow = stored.size() / lows.length;
      long perHigh = stored.size() / highs.length;
      for (int i = 0; i < count; i++) {
        double low = lows[(int) ((position + i) / perLow)];
        double high = highs[(int) ((position + i) / perHigh)];
        double number =
            Math.min(most, Math.max(least, values[i] < 0 ? values[i] + wrap : values[i]));
        values[i] = low + (number - least) * (high - low) / (most - least);
      }
    };
  }

  /** Reads image-min or image-max, whose modes must be the image's first ones. */
  private static double[] limits(Dataset image, Map<String, Dataset> all, String suffix)
      throws IOException {
    Dataset limits = all.get(image.name() + suffix);
    int order = limits == null || Dims.cells(limits.dims()) == 1 ? 0 : limits.dims().length;
    if (limits == null
        || order > image.dims().length
        || !Arrays.equals(limits.dims(), 0, order, image.dims(), 0, order)
        || (order > 0 && Collections.indexOfSubList(modes(image), modes(limits)) != 0)) {
      String what = "MINC integers with no image" + suffix + " along their first modes";
      throw Flaw.unsupported(what, "save the image as floats");
    }
    return limits.entries().run().toArray();
  }

  private static List<String> modes(Dataset dataset) {
    String order = dataset.text("dimorder");
    return (order.isEmpty()
            ? dataset.axes().stream().map(Dataset.Dimension::name)
            : Arrays.stream(order.split(",")))
        .limit(dataset.dims().length)
        .filter(name -> !name.isEmpty())
        .toList();
  }
}
