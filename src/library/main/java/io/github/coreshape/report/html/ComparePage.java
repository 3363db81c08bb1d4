package io.github.coreshape.report.html;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.tucker.PaperPipeline;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Plots;
import io.github.coreshape.report.Tables;
import io.github.coreshape.report.plotly.Page;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/** An experiment as one HTML page. */
public final class ComparePage {
  /** A cloud of up to so many shapes is quick to make. */
  private static final int MOST_SHAPES = 200_000;

  private static final String SUMMARY =
      "At the largest budget, %s, the lowest RRE (the squared relative error) is %s, at the shape"
          + " %s; no Tucker decomposition of this size with a factor for each mode can be below %s.";

  private final StringBuilder body = new StringBuilder();

  /** Returns the page for the table that an experiment on X gave. */
  public static String html(Tensor x, String title, Table runs) {
    ComparePage page = Progress.during("Drawing the page", () -> new ComparePage(x, title, runs));
    return Page.html(Html.escapeTags(title), page.body);
  }

  private ComparePage(Tensor x, String title, Table runs) {
    Row best = runs.sortOn("-budget", "rre").row(0);
    long budget = best.getLong("budget");
    Shape shape = Shape.parse(best.getString("shape"));
    String rre = Text.number(best.getDouble("rre"));
    String bound = Text.lowerBound(best.getDouble("rre_lower_bound"));
    text("h1", title);
    runs.name().lines().forEach(line -> text("p", line));
    text("p", SUMMARY.formatted(Text.count(budget), rre, shape, bound));

    text("h2", "The solvers");
    figure(
        Plots.objectiveByBudget(runs),
        "The squared singular values that each shape keeps, as shares of ‖X‖². Higher is better.");
    figure(Plots.rreByBudget(runs), "The error after HOOI. Point at a marker for its shape.");
    figure(Plots.excessByBudget(runs), "The same errors, against the lowest at each budget.");
    figure(Plots.secondsByBudget(runs), "Shared work counts for each run, at what it first cost.");

    text("h2", "The tensor");
    Hosvd hosvd = new PaperPipeline(x, RankLimits.none(), Hooi.standard(), budget).hosvd();
    figure(
        Plots.errorCurve(Tables.errorCurve(x, Budget.of(budget))),
        "The best Tucker decomposition of each size, with a factor for each mode, lies in the band.");
    figure(
        Plots.pareto(Tables.shapes(hosvd, box(runs, x.order())), runs),
        "The solvers' errors are after HOOI, so they may lie below the frontier.");
    figure(Plots.spectra(hosvd, shape), "The singular values, and what " + shape + " keeps.");
    text("h2", "All runs");
    body.append(new Card().grids(TableCard.grid(runs, Integer.MAX_VALUE)).html());
  }

  /** Returns the box around the chosen shapes, cut down until its cloud is quick to make. */
  private static Shape box(Table runs, int order) {
    int[] ranks = new int[order];
    for (String shape : runs.stringColumn("shape")) {
      Arrays.setAll(ranks, mode -> Math.max(ranks[mode], Shape.parse(shape).rank(mode)));
    }
    while (ShapeSpace.coreCost(ranks) > MOST_SHAPES) {
      Arrays.setAll(ranks, mode -> Math.max(1, (int) (0.95 * ranks[mode])));
    }
    return Shape.of(ranks);
  }

  private void text(String tag, String text) {
    body.append("<%s>%s</%1$s>\n".formatted(tag, Html.escapeTags(text)));
  }

  private void figure(Figure figure, String caption) {
    body.append(Page.figure(figure, Html.escapeTags(caption)));
  }
}
