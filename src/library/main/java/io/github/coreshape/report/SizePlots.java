package io.github.coreshape.report;

import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.report.plotly.Theme;
import java.util.Arrays;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;

/** Plots of error against size. */
final class SizePlots {
  static final String RRE = "RRE (squared relative error)";
  static final String SIZE = "size (numbers stored)";
  private static final int MOST_POINTS = 4_000;

  private SizePlots() {}

  static Chart errorCurve(Table curve) {
    double[] sizes = ColumnNames.numbers(curve, ColumnNames.PARAMETERS);
    double[] bounds = positive(ColumnNames.numbers(curve, ColumnNames.LOWER_BOUND));
    double[] errors = positive(ColumnNames.numbers(curve, ColumnNames.RRE));
    // A bound holds for smaller sizes too, and an error is reached at larger ones: hence the steps.
    return new Chart(Subject.title("Error against size", curve), SIZE, RRE)
        .add(
            Series.line("lower bound", 1, sizes, bounds)
                .with("{mode: 'lines', line: {shape: 'vh'}}"))
        .add(
            Series.line("truncated HOSVD", 0, sizes, errors)
                .with("{line: {shape: 'hv'}, fill: 'tonexty', fillcolor: 'rgba(104,144,208,0.2)'}")
                .hover(ColumnNames.texts(curve, ColumnNames.SHAPE)))
        .logIfWide("x")
        .logIfWide("y");
  }

  static Chart cloud(Table shapes) {
    Table frontier = ColumnNames.where(shapes, ColumnNames.FRONTIER, "true");
    int stride = 1 + shapes.rowCount() / MOST_POINTS;
    Table thinned =
        shapes.rows(IntStream.iterate(0, i -> i < shapes.rowCount(), i -> i + stride).toArray());
    return new Chart(Subject.title("Size and error of every shape", shapes), SIZE, RRE)
        .add(
            bySize(stride == 1 ? "truncated HOSVD" : "truncated HOSVD, 1 in " + stride, thinned)
                .with("{mode: 'markers', marker: {size: 3, color: 'rgba(128,128,128,0.45)'}}"))
        .add(
            bySize("its frontier", frontier)
                .with("{mode: 'lines', line: {shape: 'hv', color: '%s'}}".formatted(Theme.INK)));
  }

  private static Series bySize(String name, Table rows) {
    return Series.line(
            name,
            0,
            ColumnNames.numbers(rows, ColumnNames.PARAMETERS),
            ColumnNames.numbers(rows, ColumnNames.RRE))
        .hover(ColumnNames.texts(rows, ColumnNames.SHAPE));
  }

  /** Leaves gaps for zeros, which have no place on a logarithmic axis. */
  static double[] positive(double[] values) {
    return Arrays.stream(values).map(value -> value > 0 ? value : Double.NaN).toArray();
  }
}
