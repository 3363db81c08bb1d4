package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Heatmaps;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Pictures of the plane that two modes of a tensor span, with all other indices fixed. */
final class SlicePlots {
  private final Tensor x;
  private final int down;
  private final int across;

  private SlicePlots(Tensor x, int[] plane) {
    this.x = x;
    down = plane[0];
    across = plane[1];
  }

  static Chart image(Tensor matrix, String title) {
    if (matrix.order() != 2) {
      throw new BadInputException("A %s is no matrix: take a slice or an unfolding.", matrix);
    }
    SlicePlots plots = new SlicePlots(matrix, new int[] {0, 1});
    return plots.heatmaps().one(title, "", plots.pixels(new long[2]));
  }

  /** Draws X beside a decomposition of it, with some indices fixed and the others in the middle. */
  static Chart of(Tensor x, Decomposition decomposition, Map<Integer, Long> fixed) {
    checkFitted(x, decomposition);
    fixed.keySet().forEach(mode -> Dims.checkMode(mode, x.order()));
    List<Integer> free =
        IntStream.range(0, x.order()).filter(n -> !fixed.containsKey(n)).boxed().toList();
    SlicePlots plots = new SlicePlots(x, plane(x, free));
    long[] corner = new long[x.order()];
    Arrays.setAll(corner, n -> plots.spans(n) ? 0 : fixed.getOrDefault(n, x.dim(n) / 2));
    return plots.beforeAndAfter(decomposition, corner);
  }

  static void checkFitted(Tensor x, Decomposition decomposition) {
    if (!Arrays.equals(x.dims(), decomposition.dims())) {
      throw new BadInputException(
          "The fit stands for a %s tensor, but this one is %s: pass the tensor that was fitted.",
          Text.dims(decomposition.dims()), Text.dims(x.dims()));
    }
  }

  /** Picks two modes. Two neighbours of one length are likely to be the sides of an image. */
  private static int[] plane(Tensor x, List<Integer> free) {
    if (free.size() < 2) {
      throw new BadInputException(
          "A picture needs two modes, but this leaves %d of a %s: fix no index of a matrix.",
          free.size(), x);
    }
    int first =
        IntStream.range(0, free.size() - 1)
            .filter(i -> x.dim(free.get(i)) > 1 && x.dim(free.get(i)) == x.dim(free.get(i + 1)))
            .findFirst()
            .orElse(0);
    return new int[] {free.get(first), free.get(first + 1)};
  }

  private Chart beforeAndAfter(Decomposition decomposition, long[] corner) {
    double[] before = pixels(corner);
    String place =
        IntStream.range(0, x.order())
            .filter(n -> !spans(n))
            .mapToObj(n -> ", " + ruler(n).name() + " " + ruler(n).text(corner[n]))
            .collect(Collectors.joining());
    return heatmaps()
        .beforeAndAfter(
            Subject.title("Before and after" + place, x), before, pixels(decomposition, corner));
  }

  /** Rebuilds only the rows that are shown, as a plane of a sparse tensor may not fit in memory. */
  private double[] pixels(Decomposition decomposition, long[] corner) {
    long[] from = corner.clone();
    long[] lengths =
        IntStream.range(0, x.order()).mapToLong(n -> n == across ? x.dim(n) : 1).toArray();
    long columnStep = heatmaps().columnStep();
    DoubleStream.Builder pixels = DoubleStream.builder();
    for (long step = heatmaps().rowStep(); from[down] < x.dim(down); from[down] += step) {
      try (Tensor row = decomposition.box(from, lengths).viewAs(x.dim(across))) {
        for (long column = 0; column < row.size(); column += columnStep) {
          pixels.add(row.get(column));
        }
      }
    }
    return pixels.build().toArray();
  }

  /** Reads the shown entries of X, row by row, in the plane through a corner. */
  private double[] pixels(long[] corner) {
    long[] index = corner.clone();
    long rowStep = heatmaps().rowStep();
    long columnStep = heatmaps().columnStep();
    DoubleStream.Builder pixels = DoubleStream.builder();
    for (index[down] = 0; index[down] < x.dim(down); index[down] += rowStep) {
      Progress.check();
      for (index[across] = 0; index[across] < x.dim(across); index[across] += columnStep) {
        pixels.add(x.get(index));
      }
    }
    return pixels.build().toArray();
  }

  private Heatmaps heatmaps() {
    return new Heatmaps(ruler(down), ruler(across), false);
  }

  private Ruler ruler(int mode) {
    return Ruler.of(x.labels(), x.dims(), mode);
  }

  private boolean spans(int mode) {
    return mode == down || mode == across;
  }
}
