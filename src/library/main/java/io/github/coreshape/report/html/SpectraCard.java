package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A falling sequence for each mode: the singular values of an HOSVD, or a packing problem's. */
public final class SpectraCard {
  private static final int LEADING = 7;

  private SpectraCard() {}

  public static Card of(Hosvd hosvd) {
    Tensor x = hosvd.tensor();
    TextGrid grid =
        grid(
            List.of("mode", "length", "values"),
            "σ",
            IntStream.range(0, x.order()).mapToObj(hosvd::singularValues).toList(),
            mode -> List.of(Corners.brief(x.labels().names().get(mode)), Text.count(x.dim(mode))));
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
            List.of("mode", "cost of a rank", "ranks", "values"),
            "a",
            IntStream.range(0, problem.order()).mapToObj(problem::sequence).toList(),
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
      List<String> head, String symbol, List<double[]> sequences, IntFunction<List<String>> facts) {
    int longest = sequences.stream().mapToInt(values -> values.length).max().orElse(0);
    List<String> symbols =
        IntStream.range(0, Math.min(longest, LEADING + 2))
            .mapToObj(i -> symbol + (char) ('₁' + i))
            .toList();
    boolean cut = longest > symbols.size();
    TextGrid grid = new TextGrid(1, column -> false);
    grid.head(
        Corners.joined(
            head,
            cut ? Corners.joined(symbols.subList(0, LEADING), List.of("…", "last")) : symbols));
    for (int mode = 0; mode < sequences.size(); mode++) {
      double[] values = sequences.get(mode);
      String[] cells = new String[symbols.size()];
      Arrays.setAll(cells, i -> i < values.length ? Corners.number(values[i]) : "");
      if (cut && values.length > LEADING) {
        cells[LEADING] = values.length > LEADING + 1 ? "…" : "";
        cells[LEADING + 1] = Corners.number(values[values.length - 1]);
      }
      List<String> left = Corners.joined(facts.apply(mode), List.of(Text.count(values.length)));
      grid.row(Corners.joined(left, List.of(cells)));
    }
    return grid;
  }
}
