package io.github.coreshape.report.html;

import io.github.coreshape.base.Internals;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.List;

/** A falling sequence for each mode: the singular values of an HOSVD, or a packing problem's. */
public final class SpectraCard {
  private SpectraCard() {}

  public static Card of(Hosvd hosvd) {
    Tensor x = hosvd.tensor();
    TextGrid grid = new TextGrid(1, column -> column == 3);
    grid.head(List.of("mode", "length", "values", "σ₁, σ₂, …"));
    for (int n = 0; n < x.order(); n++) {
      double[] values = hosvd.singularValues(n);
      grid.row(
          x.labels().names().get(n), Text.count(x.dim(n)), Text.count(values.length), ends(values));
    }
    String norm = "Their squares add up to ‖X‖², and ‖X‖ = " + Corners.number(x.norm()) + ".";
    return new Card()
        .heading("HOSVD of " + (x.name().isEmpty() ? "a " : "") + ArrayCard.title(x))
        .grids(grid)
        .footnote("The singular values of each unfolding. " + norm);
  }

  public static Card of(PackingProblem problem) {
    TextGrid grid = new TextGrid(1, column -> column == 4);
    grid.head(List.of("mode", "cost of a rank", "ranks", "values", "a₁, a₂, …"));
    for (int n = 0; n < problem.order(); n++) {
      double[] values = problem.sequence(n);
      String price = Text.count(Internals.of(problem).price(n));
      grid.row(
          "" + n, price, ranks(Internals.of(problem), n), Text.count(values.length), ends(values));
    }
    return new Card()
        .heading(problem.toString())
        .grids(grid)
        .footnote(
            "A rank R keeps a mode's first R values. A shape costs the product of its ranks, and"
                + " for each mode R times the cost of a rank.");
  }

  private static String ranks(ShapeSpace space, int mode) {
    String most = Text.count(space.most(mode));
    if (space.least(mode) < space.most(mode)) {
      return space.least(mode) + " to " + most;
    }
    return space.isWhole(mode) ? most + ", whole" : most;
  }

  private static String ends(double[] values) {
    return String.join(", ", Corners.across(values.length, i -> Corners.number(values[(int) i])));
  }
}
