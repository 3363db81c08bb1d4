package io.github.coreshape.report;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.stream.EntryCursor;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Heatmaps;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The entries of a tensor that a picture shows: two modes run, and all other indices are fixed. Of
 * a block that shares a pixel, the entry farthest from the picture's median is shown, so that
 * neither a spike nor an entry of a sparse tensor is lost.
 */
final class Plane {
  final Heatmaps heatmaps;

  /** The entry of X at each pixel, and its index. */
  final double[] values;

  private final long[][] indices;
  private final int down;
  private final int across;
  private final List<Ruler> fixed;

  /** Cuts X at one index of one mode, or of none if that is −1, and elsewhere in the middle. */
  Plane(Tensor x, int fixedMode, long fixedIndex) {
    heatmaps = sides(x, fixedMode);
    down = heatmaps.down().mode();
    across = heatmaps.across().mode();
    fixed = modes(x, n -> n != down && n != across);
    indices = new long[heatmaps.pixels()][x.order()];
    for (int pixel = 0; pixel < indices.length; pixel++) {
      Arrays.setAll(indices[pixel], n -> n == fixedMode ? fixedIndex : x.dim(n) / 2);
      indices[pixel][down] = pixel / heatmaps.width() * heatmaps.rowStep();
      indices[pixel][across] = pixel % heatmaps.width() * heatmaps.columnStep();
    }
    values = Arrays.stream(indices).mapToDouble(x::get).toArray();
    if (heatmaps.rowStep() * heatmaps.columnStep() > 1) {
      double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
      double median = sorted.length == 0 ? 0 : sorted[sorted.length / 2];
      EntryCursor.forEachStored(Tensors.array(x), (index, value) -> offer(index, value, median));
    }
  }

  /**
   * Draws a slice beside a fit's. Across a scaled mode it is scaled, or one unit would hide all.
   */
  static Chart beforeAndAfter(Comparison given, int mode, long index) {
    Heatmaps sides = sides(given.x(), mode);
    List<Integer> scaled = given.fit().treatment().scaled();
    boolean mixed = scaled.contains(sides.down().mode()) || scaled.contains(sides.across().mode());
    Comparison both = mixed ? given.asFitted() : given;
    Plane plane = new Plane(both.x(), mode, index);
    String title = Subject.title("Before and after" + plane.place(), both.x());
    return sides
        .beforeAndAfter(title, plane.values, plane.rebuilt(both.fit().decomposition()))
        .subtitle(given.isScaled() ? both.units() : "", plane.remark());
  }

  /** Picks two modes. Two neighbours of one length are likely to be the sides of an image. */
  private static Heatmaps sides(Tensor x, int fixedMode) {
    List<Ruler> free = modes(x, n -> n != fixedMode);
    if (free.size() < 2) {
      throw new BadInputException("A picture needs two free modes of the %s: take Plots.lines.", x);
    }
    int start =
        IntStream.range(0, free.size() - 1)
            .filter(
                i -> free.get(i).length() > 1 && free.get(i).length() == free.get(i + 1).length())
            .findFirst()
            .orElse(0);
    Ruler first = free.get(start);
    Ruler second = free.get(start + 1);
    // Names need more room than one of three pictures has along its foot, so they go down the side.
    boolean fewNames = !second.labels().isEmpty() && second.length() <= Ruler.MOST_TICKS;
    boolean turned = x.order() > 2 && fewNames && first.length() > Ruler.MOST_TICKS;
    return turned ? new Heatmaps(second, first) : new Heatmaps(first, second);
  }

  private static List<Ruler> modes(Tensor x, IntPredicate which) {
    return IntStream.range(0, x.order()).filter(which).mapToObj(n -> Ruler.of(x, n)).toList();
  }

  private void offer(long[] index, double value, double median) {
    for (Ruler ruler : fixed) {
      if (index[ruler.mode()] != indices[0][ruler.mode()]) {
        return;
      }
    }
    int at = heatmaps.pixelOf(index);
    if (Double.isNaN(values[at]) || Math.abs(value - median) > Math.abs(values[at] - median)) {
      values[at] = value;
      indices[at] = index.clone();
    }
  }

  /** Rebuilds the shown entries row by row, as a plane of a sparse tensor may not fit in memory. */
  double[] rebuilt(Decomposition decomposition) {
    double[] rebuilt = new double[values.length];
    Stream<Integer> pixels = IntStream.range(0, values.length).boxed();
    for (List<Integer> row : pixels.collect(groupingBy(pixel -> indices[pixel][down])).values()) {
      Progress.check();
      long[] from = indices[row.get(0)];
      long length = indices[row.get(row.size() - 1)][across] - from[across] + 1;
      long[] lengths = new long[from.length];
      Arrays.setAll(lengths, n -> n == across ? length : 1);
      try (Tensor run = Tensors.viewAs(decomposition.box(from, lengths), length)) {
        row.forEach(pixel -> rebuilt[pixel] = run.get(indices[pixel][across] - from[across]));
      }
    }
    return rebuilt;
  }

  /** Names the fixed indices, each after a comma. */
  String place() {
    return fixed.stream()
        .map(ruler -> ", " + ruler.name() + " " + ruler.text(indices[0][ruler.mode()]))
        .collect(joining());
  }

  String remark() {
    return heatmaps.blocks("a pixel shows the most extreme of %s entries");
  }
}
