package io.github.coreshape.report;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.report.plotly.Heatmaps;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.result.EntryCursor;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * The entries of a tensor that a picture shows: two modes run, and all other indices are fixed. Of
 * a block that shares a pixel, the entry farthest from the picture's median is shown, so that
 * neither a spike nor an entry of a sparse tensor is lost.
 */
final class Plane {
  final Heatmaps heatmaps;

  /** The entry of X at each pixel. */
  final double[] values;

  private final Tensor x;
  private final int down;
  private final int across;

  /** The index of X at each pixel. */
  private final long[][] indices;

  /** Cuts X at one index of one mode, or of none if that is −1, and elsewhere in the middle. */
  Plane(Tensor x, int fixedMode, long fixedIndex) {
    this.x = x;
    int[] sides = sides(x, fixedMode);
    down = sides[0];
    across = sides[1];
    heatmaps = new Heatmaps(ruler(down), ruler(across));
    indices = new long[heatmaps.pixels()][x.order()];
    for (int pixel = 0; pixel < indices.length; pixel++) {
      Arrays.setAll(indices[pixel], n -> n == fixedMode ? fixedIndex : x.dim(n) / 2);
      indices[pixel][down] = pixel / heatmaps.width() * heatmaps.rowStep();
      indices[pixel][across] = pixel % heatmaps.width() * heatmaps.columnStep();
    }
    values = Arrays.stream(indices).mapToDouble(x::get).toArray();
    if (heatmaps.rowStep() * heatmaps.columnStep() > 1) {
      pickFromBlocks();
    }
  }

  /** Picks two modes. Two neighbours of one length are likely to be the sides of an image. */
  static int[] sides(Tensor x, int fixedMode) {
    int[] free = IntStream.range(0, x.order()).filter(n -> n != fixedMode).toArray();
    if (free.length < 2) {
      throw new BadInputException(
          "A picture needs two modes, but this leaves %d of a %s: fix no index, or take Plots.lines.",
          free.length, x);
    }
    int first =
        IntStream.range(0, free.length - 1)
            .filter(i -> x.dim(free[i]) > 1 && x.dim(free[i]) == x.dim(free[i + 1]))
            .findFirst()
            .orElse(0);
    // Names need more room than one of three pictures has along its foot, so they go down the side.
    int names = x.labels().labels().get(free[first + 1]).size();
    boolean turned =
        x.order() > 2
            && names > 0
            && names <= Ruler.MOST_TICKS
            && x.dim(free[first]) > Ruler.MOST_TICKS;
    return new int[] {free[first + (turned ? 1 : 0)], free[first + (turned ? 0 : 1)]};
  }

  private void pickFromBlocks() {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    double median = sorted.length == 0 ? 0 : sorted[sorted.length / 2];
    int[] fixed = fixedModes().toArray();
    ToIntFunction<long[]> pixelOf = heatmaps.pixelOf(down, across);
    EntryCursor.forEachStored(
        x.array(),
        (index, value) -> {
          for (int mode : fixed) {
            if (index[mode] != indices[0][mode]) {
              return;
            }
          }
          int pixel = pixelOf.applyAsInt(index);
          if (Double.isNaN(values[pixel])
              || Math.abs(value - median) > Math.abs(values[pixel] - median)) {
            values[pixel] = value;
            indices[pixel] = index.clone();
          }
        });
  }

  /** Rebuilds the shown entries row by row, as a plane of a sparse tensor may not fit in memory. */
  double[] rebuilt(Decomposition decomposition) {
    double[] rebuilt = new double[values.length];
    Map<Long, List<Integer>> rows =
        IntStream.range(0, values.length)
            .boxed()
            .collect(groupingBy(pixel -> indices[pixel][down]));
    for (List<Integer> row : rows.values()) {
      Progress.check();
      long[] from = indices[row.get(0)];
      long length = indices[row.get(row.size() - 1)][across] - from[across] + 1;
      long[] lengths =
          IntStream.range(0, x.order()).mapToLong(n -> n == across ? length : 1).toArray();
      try (Tensor run = decomposition.box(from, lengths).viewAs(length)) {
        row.forEach(pixel -> rebuilt[pixel] = run.get(indices[pixel][across] - from[across]));
      }
    }
    return rebuilt;
  }

  /** Names the fixed indices, each after a comma. */
  String place() {
    return fixedModes()
        .mapToObj(n -> ", " + ruler(n).name() + " " + ruler(n).text(indices[0][n]))
        .collect(joining());
  }

  String remark() {
    return heatmaps.blocks("a pixel shows the most extreme of %s entries");
  }

  private IntStream fixedModes() {
    return IntStream.range(0, x.order()).filter(n -> n != down && n != across);
  }

  private Ruler ruler(int mode) {
    return Ruler.of(x.labels(), x.dims(), mode);
  }
}
