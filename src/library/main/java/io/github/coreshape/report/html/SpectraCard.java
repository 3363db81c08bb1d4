package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.List;
import java.util.function.IntFunction;

/** A falling sequence for each mode: the singular values of an HOSVD, or a packing problem's. */
public final class SpectraCard {

  private SpectraCard() {}

  public static Card of(Hosvd hosvd) {
    Tensor x = hosvd.tensor();
    TextGrid grid =
        grid(
            List.of("mode", "length", "values", "σ₁, σ₂, …"),
            x.order(),
            hosvd::singularValues,
            mode -> List.of(x.labels().names().get(mode), Text.count(x.dim(mode))));
    return new Card()
        .heading("HOSVD of " + (x.name().isEmpty() ? "a " : "") + TensorCard.title(x))
        .grids(grid)
        .footnote(
            "The singular values of each unfolding. Their squares add up to ‖X‖², and ‖X‖ = "
                + Corners.number(x.norm())
                + ".");
  }

  public static Card of(PackingProblem problem) {
    ShapeSpace space = problem.space();
    TextGrid grid =
        grid(
            List.of("mode", "cost of a rank", "ranks", "values", "a₁, a₂, …"),
            problem.order(),
            problem::sequence,
            mode ->
                List.of(Integer.toString(mode), Text.count(space.price(mode)), ranks(space, mode)));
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

  /** Writes for each mode some facts, the length of its sequence, and how that starts and ends. */
  private static TextGrid grid(
      List<String> head,
      int order,
      IntFunction<double[]> sequence,
      IntFunction<List<String>> facts) {
    TextGrid grid = new TextGrid(1, column -> column == head.size() - 1).head(head);
    for (int mode = 0; mode < order; mode++) {
      double[] values = sequence.apply(mode);
      List<String> ends = Corners.across(values.length, i -> Corners.number(values[(int) i]));
      grid.row(
          Corners.joined(
              facts.apply(mode), List.of(Text.count(values.length), String.join(", ", ends))));
    }
    return grid;
  }
}
