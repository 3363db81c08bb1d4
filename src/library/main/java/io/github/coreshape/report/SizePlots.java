package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Mark;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.List;
import tech.tablesaw.api.Table;

/** Plots of error against size. */
final class SizePlots {
  static final String RRE = "RRE (squared relative error)";
  private static final String SIZE = "size (numbers stored)";

  private SizePlots() {}

  /** A bound holds for smaller sizes too, and an error is reached at larger ones: hence steps. */
  static Chart errorCurve(Table curve) {
    double[] sizes = NamedColumns.numbers(curve, "parameters");
    double[] bounds = positive(NamedColumns.numbers(curve, "rre_lower_bound"));
    double[] errors = positive(NamedColumns.numbers(curve, "rre"));
    return new Chart(Subject.title("Error against size", curve), SIZE, RRE)
        .add(
            Series.line("lower bound", 1, sizes, bounds)
                .with("{mode: 'lines', line: {shape: 'vh'}}"))
        .add(
            Series.line("truncated HOSVD", 0, sizes, errors)
                .with("{line: {shape: 'hv'}, fill: 'tonexty', fillcolor: 'rgba(104,144,208,0.2)'}")
                .hover(NamedColumns.texts(curve, "shape")))
        .logIfWide("x", "y");
  }

  static Chart cloud(Table shapes) {
    return new Chart(Subject.title("Size and error of every shape", shapes), SIZE, RRE)
        .add(
            bySize("truncated HOSVD", 0, shapes)
                .with("{mode: 'markers', marker: {size: 3, color: 'rgba(128,128,128,0.45)'}}"))
        .add(
            bySize("its frontier", 0, NamedColumns.where(shapes, "frontier", "true"))
                .with(Series.FAINT_LINE)
                .with("{line: {shape: 'hv'}}"));
  }

  private static Series bySize(String name, int style, Table rows) {
    return Series.ofShapes(name, style, rows, "parameters", "rre");
  }

  static Chart validation(Fit fit) {
    Table tried = Tables.validation(fit);
    Chart chart =
        new Chart(tried.name(), SIZE, RRE)
            .add(Series.ofShapes("on held-back entries", 0, tried, "parameters", "validation_rre"))
            .add(bySize("on fitted entries", 1, tried))
            .subtitle(Subject.treatment(fit))
            .logIfWide("x", "y");
    double estimate = fit.validationRre().orElse(0);
    return estimate > 0
        ? chart.mark(new Mark((double) fit.parameters(), estimate, "chosen: " + fit.shape()))
        : chart;
  }

  /** Draws the error on X itself, so that centred fits compare with plain ones. */
  static Chart byBytes(List<Fit> fits) {
    List<String> tensors = fits.stream().map(fit -> Text.dims(fit.dims())).distinct().toList();
    if (tensors.size() != 1) {
      throw new BadInputException(
          "The list holds fits of the tensors %s: give fits of one.", tensors);
    }
    Table rows =
        Rows.of(fits)
            .column("kind", SizePlots::kind)
            .column("shape", Fit::shape)
            .column("bytes", fit -> fit.bytes().orElse(Double.BYTES * fit.parameters()))
            .column("rre", Fit::rreOriginal)
            .table("");
    String title = Subject.title("Error against bytes", fits.get(0));
    return new Chart(title, "bytes", RRE)
        .lines(rows.sortOn("bytes"), "kind", "bytes", "rre")
        .logIfWide("x", "y");
  }

  private static String kind(Fit fit) {
    return (fit.bytes().isPresent() ? "compact file" : "8 bytes a number")
        + (fit.format().equals(Tucker.FORMAT) ? "" : ", " + fit.format())
        + (fit.isNonNegative() ? ", non-negative" : "")
        + (fit.treatment().isEmpty() ? "" : ", " + fit.treatment().adjective());
  }

  /** Leaves gaps for zeros, which have no place on a logarithmic axis. */
  static double[] positive(double[] values) {
    return Arrays.stream(values).map(value -> value > 0 ? value : Double.NaN).toArray();
  }
}
