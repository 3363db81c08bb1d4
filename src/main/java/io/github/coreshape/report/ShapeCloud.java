package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.Table;

/**
 * The size and the error of every shape in a box. A truncated HOSVD keeps exactly the squared core
 * entries up to its shape, so one prefix sum over the core gives all the errors.
 */
final class ShapeCloud {
  static final int MOST_SHAPES = 200_000;

  private record Point(Shape shape, long parameters, double rre) {}

  private ShapeCloud() {}

  static Table of(Hosvd hosvd, Shape largest) {
    Tensor x = hosvd.tensor();
    ShapeSpace space = new ShapeSpace(x.dims(), RankLimits.none());
    space.checkShape(largest);
    long count = ShapeSpace.coreCost(largest.toArray());
    if (count > MOST_SHAPES) {
      throw new BadInputException(
          "There are %s shapes up to %s: take smaller ranks, for at most %s.",
          Text.count(count), largest, Text.count(MOST_SHAPES));
    }
    double[] kept = keptShares(hosvd, largest);
    List<Point> points = new ArrayList<>();
    for (int position = 0; position < kept.length; position++) {
      Progress.check();
      int[] ranks = ranksAt(position, largest);
      double rre = x.norm() == 0 ? 0 : Math.max(0, 1 - kept[position]);
      points.add(new Point(Shape.of(ranks), space.cost(ranks), rre));
    }
    points.sort(Comparator.comparingLong(Point::parameters).thenComparingDouble(Point::rre));
    BooleanColumn frontier = BooleanColumn.create(Columns.FRONTIER);
    double least = Double.POSITIVE_INFINITY;
    for (Point point : points) {
      frontier.append(point.rre() < least);
      least = Math.min(least, point.rre());
    }
    return Rows.of(points)
        .column(Columns.SHAPE, Point::shape)
        .column(Columns.PARAMETERS, Point::parameters)
        .column(Columns.COMPRESSION, point -> (double) x.size() / point.parameters())
        .column(Columns.SURROGATE, point -> hosvd.surrogateRre(point.shape()))
        .column(Columns.RRE, Point::rre)
        .table("Truncated HOSVD at every shape up to " + largest)
        .addColumns(frontier);
  }

  /** Returns, in the core's own order, the share of ‖X‖² in the box that ends at each entry. */
  private static double[] keptShares(Hosvd hosvd, Shape largest) {
    double norm = hosvd.tensor().norm();
    double[] sums;
    try (Tensor core = hosvd.truncate(largest).core()) {
      sums = Arrays.stream(core.toArray()).map(entry -> Math.pow(entry / norm, 2)).toArray();
    }
    int stride = sums.length;
    for (int rank : largest.ranks()) {
      stride /= rank;
      for (int position = 0; position < sums.length; position++) {
        sums[position] += position / stride % rank == 0 ? 0 : sums[position - stride];
      }
    }
    return sums;
  }

  private static int[] ranksAt(int position, Shape largest) {
    int[] ranks = new int[largest.order()];
    for (int mode = ranks.length - 1, rest = position; mode >= 0; mode--) {
      ranks[mode] = 1 + rest % largest.rank(mode);
      rest /= largest.rank(mode);
    }
    return ranks;
  }
}
