package io.github.coreshape.report;

import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.LostShares;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Spectrum;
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
  private static final int MOST_SHAPES = 200_000;

  private record Point(Shape shape, long parameters, double rre) {}

  private ShapeCloud() {}

  static Table of(Hosvd hosvd, Shape largest) {
    Tensor x = hosvd.tensor();
    ShapeSpace space = new ShapeSpace(x.dims(), RankLimits.none());
    space.checkShape(largest.toArray());
    long count = ShapeSpace.coreCost(largest.toArray());
    if (count > MOST_SHAPES) {
      throw new BadInputException(
          "There are %s shapes up to %s: take smaller ranks, for at most %s.",
          Text.count(count), largest, Text.count(MOST_SHAPES));
    }
    List<Point> points = new ArrayList<>();
    try (Tensor core = hosvd.truncate(largest).core();
        LostShares lost = new LostShares(core, x.norm())) {
      double outside = Spectrum.lostShare(core, x);
      for (int position = 0; position < count; position++) {
        Progress.check();
        int[] ranks =
            Arrays.stream(Dims.index(core.dims(), position)).mapToInt(i -> (int) i + 1).toArray();
        double rre = outside + lost.at(ranks);
        points.add(new Point(Shape.of(ranks), space.cost(ranks), rre));
      }
    }
    points.sort(Comparator.comparingLong(Point::parameters).thenComparingDouble(Point::rre));
    BooleanColumn frontier = BooleanColumn.create("frontier");
    double least = Double.POSITIVE_INFINITY;
    for (Point point : points) {
      frontier.append(point.rre() < least);
      least = Math.min(least, point.rre());
    }
    return Rows.of(points)
        .column("shape", Point::shape)
        .column("parameters", Point::parameters)
        .column("compression", point -> (double) x.size() / point.parameters())
        .column("surrogate_rre", point -> hosvd.surrogateRre(point.shape()))
        .column("rre", Point::rre)
        .table(Subject.title("Truncated HOSVD at every shape up to " + largest, x))
        .addColumns(frontier);
  }
}
