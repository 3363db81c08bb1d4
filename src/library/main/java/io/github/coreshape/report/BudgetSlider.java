package io.github.coreshape.report;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The error curve over a slice, with a slider over the fits at budgets up to one. */
final class BudgetSlider {
  /** The budgets on a slider. Each takes a fit, and a picture in the notebook. */
  private static final int STEPS = 10;

  private BudgetSlider() {}

  static Chart of(Tensor x, Budget upTo) {
    Chart chart = new Chart(Plots.errorCurve(Tables.errorCurve(x, upTo)));
    Plane plane = new Plane(x, -1, 0);
    Map<String, List<Series>> steps = new LinkedHashMap<>();
    String text = "";
    for (long budget : budgets(x, upTo.parameters(x.dims()))) {
      Fit fit = CoreShape.on(x).withoutBound().fit(Budget.of(budget));
      text =
          "budget " + Text.count(budget) + ": " + fit.shape() + ", RRE " + Text.number(fit.rre());
      Series rebuilt = plane.heatmaps.picture("rebuilt", 3, plane.rebuilt(fit.decomposition()));
      steps.put(text, List.of(Series.ring("fit", (double) fit.parameters(), fit.rre()), rebuilt));
    }
    DoubleSummaryStatistics range = Arrays.stream(plane.values).summaryStatistics();
    chart
        .with(
            """
            {height: 610, yaxis: {domain: [0.66, 1], title: {text: 'RRE (squared)'}},
             legend: {x: 1, xanchor: 'right'},
             coloraxis: {colorscale: 'Viridis', showscale: false, cmin: %s, cmax: %s}}""",
            range.getMin(), range.getMax())
        .add(plane.heatmaps.picture("original", 2, plane.values))
        .slider(steps, text)
        .subtitle(
            "not centred or scaled", "the pictures show a slice" + plane.place(), plane.remark());
    // The pictures have no room for labels, which the pointer shows.
    List.of("xaxis2", "xaxis3", "yaxis2", "yaxis3")
        .forEach(axis -> chart.with("{%s: {showticklabels: false, ticks: ''}}", axis));
    return plane.heatmaps.layOut(chart, 2, 0.5, "original", "rebuilt");
  }

  /** Returns budgets from the least up to one, evenly spaced in the logarithm, and then rounded. */
  private static long[] budgets(Tensor x, long most) {
    ShapeSpace space = new ShapeSpace(x.dims(), RankLimits.none());
    double least = (double) space.cost(space.smallest());
    MathContext twoDigits = new MathContext(2, RoundingMode.UP);
    return IntStream.range(0, STEPS)
        .mapToDouble(step -> least * Math.pow((double) most / least, step / (STEPS - 1.0)))
        .mapToLong(size -> Math.min(most, BigDecimal.valueOf(size).round(twoDigits).longValue()))
        .distinct()
        .toArray();
  }
}
