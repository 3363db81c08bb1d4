package io.github.coreshape.report.html;

import io.github.coreshape.Fit;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.tucker.PaperPipeline;
import io.github.coreshape.packing.BudgetSplits;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.report.Plots;
import io.github.coreshape.report.ShapeCloud;
import io.github.coreshape.report.Tables;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.PlotlyJson;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/** An experiment as one HTML page, with plotly.js inside, so that it opens offline. */
public final class ComparePage {
  private static final String WEBJAR =
      "/META-INF/maven/org.webjars.npm/plotly.js-dist/pom.properties";
  private static final String PLOTLY = "/META-INF/resources/webjars/plotly.js-dist/%s/plotly.js";
  private static final String PAGE =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <link rel="icon" href="data:,">
      <title>%s</title>
      <style>
      :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
      body { max-width: 68em; margin: 2em auto; padding: 0 1em }
      h1, p { overflow-wrap: anywhere }
      figure { margin: 2em 0 }
      table { border-collapse: collapse; font-size: 85%%; font-variant-numeric: tabular-nums }
      th, td { padding: 0.15em 0.6em }
      tbody tr:nth-child(odd) { background: rgba(128, 128, 128, 0.1) }
      </style>
      <script>%s</script>
      </head>
      <body>
      <h1>%1$s</h1>
      %s</body>
      </html>
      """;

  private final StringBuilder body = new StringBuilder();
  private int figures;

  private ComparePage() {}

  /** Returns the page for the table that an experiment's {@code run()} gave. */
  @SuppressWarnings("try") // The progress line only has to exist.
  public static String html(Tensor x, Options options, String title, Table runs) {
    try (Progress progress = Progress.of("Drawing the page", 0)) {
      ComparePage page = new ComparePage();
      page.fill(x, options, runs);
      return PAGE.formatted(Html.escapeTags(title), plotly(), page.body);
    }
  }

  private void fill(Tensor x, Options options, Table runs) {
    Table best = runs.sortOn("-" + ColumnNames.BUDGET, ColumnNames.RRE).first(1);
    long budget = best.longColumn(ColumnNames.BUDGET).getLong(0);
    Shape shape = Shape.parse(best.getString(0, ColumnNames.SHAPE));
    PaperPipeline fitter = new PaperPipeline(x, RankLimits.none(), options.hooi(), budget);
    Hosvd hosvd = fitter.hosvd();
    paragraph(
        ("%s At the largest budget, %s, the lowest RRE (the squared relative error) is %s, at the"
                + " shape %s; no Tucker decomposition of this size with a factor for each mode"
                + " can be below %s.")
            .formatted(
                runs.name(),
                Text.count(budget),
                Text.number(ColumnNames.numbers(best, ColumnNames.RRE)[0]),
                shape,
                Text.lowerBound(ColumnNames.numbers(best, ColumnNames.LOWER_BOUND)[0])));

    body.append("<h2>The solvers</h2>\n");
    figure(
        Plots.objectiveByBudget(runs),
        "The squared singular values that each shape keeps, as shares of ‖X‖². Higher is better.");
    figure(Plots.rreByBudget(runs), "The error after HOOI. Point at a marker for its shape.");
    figure(Plots.excessByBudget(runs), "The same errors, against the lowest at each budget.");
    figure(
        Plots.secondsByBudget(runs),
        "Work that runs share counts for each, at what it first cost.");

    body.append("<h2>The tensor</h2>\n");
    figure(
        Plots.errorCurve(Tables.errorCurve(hosvd, budget)),
        "The best Tucker decomposition of each size, with a factor for each mode, lies in the band.");
    figure(
        Plots.pareto(Tables.shapes(hosvd, box(runs, x.order())), runs),
        "The solvers' errors are after HOOI, so they may lie below the frontier.");
    figure(
        Plots.spectra(hosvd, shape), "The leading singular values, and what " + shape + " keeps.");
    if (ColumnNames.texts(runs, ColumnNames.SOLVER).contains(Solver.IP.toString())) {
      // Up to order 4 the approximation scheme is quick enough to solve every split.
      BudgetSplits solver =
          x.order() <= 4
              ? PackingSolvers.ptas(PackingSolvers.DEFAULT_EPSILON).withoutSkipping()
              : PackingSolvers.budgetSplits(options.epsilon());
      double[][] shares =
          IntStream.range(0, x.order()).mapToObj(hosvd::shares).toArray(double[][]::new);
      figure(
          Plots.splits(solver.solve(PackingProblem.of(x.dims(), shares, budget))),
          "Algorithm 2 at the largest budget (" + solver + "), in shares of ‖X‖².");
    }
    if (x.order() >= 2) {
      var rebuilt = fitter.decompose(shape);
      figure(
          Plots.slices(x, new Fit(Result.of(rebuilt.tucker(), Origin.GIVEN_SHAPE, rebuilt.rre()))),
          "A slice through the middle, rebuilt at the shape " + shape + ".");
    }
    body.append("<h2>All runs</h2>\n")
        .append(TableCard.of(runs.copy().setName(""), Integer.MAX_VALUE).html());
  }

  /** Returns the box around the chosen shapes, cut down until its cloud is quick to make. */
  private static Shape box(Table runs, int order) {
    int[] ranks = new int[order];
    for (String text : ColumnNames.texts(runs, ColumnNames.SHAPE)) {
      Shape shape = Shape.parse(text);
      Arrays.setAll(ranks, mode -> Math.max(ranks[mode], shape.rank(mode)));
    }
    while (ShapeSpace.coreCost(ranks) > ShapeCloud.MOST_SHAPES) {
      Arrays.setAll(ranks, mode -> Math.max(1, (int) (0.95 * ranks[mode])));
    }
    return Shape.of(ranks);
  }

  private void paragraph(String text) {
    body.append("<p>").append(Html.escapeTags(text)).append("</p>\n");
  }

  private void figure(Figure figure, String caption) {
    body.append(
        """
        <figure><div id="plot%1$s"></div><figcaption>%2$s</figcaption></figure>
        <script>Plotly.newPlot("plot%1$s", %3$s);</script>
        """
            .formatted(figures++, Html.escapeTags(caption), PlotlyJson.of(figure)));
  }

  private static String plotly() {
    try (InputStream about = resource(WEBJAR)) {
      Properties properties = new Properties();
      properties.load(about);
      try (InputStream script = resource(PLOTLY.formatted(properties.getProperty("version")))) {
        return new String(script.readAllBytes(), StandardCharsets.UTF_8);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static InputStream resource(String name) {
    return Objects.requireNonNull(
        ComparePage.class.getResourceAsStream(name), name + " is not on the class path.");
  }
}
