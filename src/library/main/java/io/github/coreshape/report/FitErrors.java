package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.Mark;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.SizeTried;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tech.tablesaw.api.Table;

/** The errors of several fits, and of the sizes that one fit tried. */
final class FitErrors {
  private static final String VALIDATION = "validation_rre";

  private FitErrors() {}

  static Table table(List<Fit> fits) {
    Rows<Fit> rows =
        Rows.of(fits)
            .column("format", fit -> fit.format() + (fit.isNonNegative() ? ", non-negative" : ""))
            .column(ColumnNames.SOLVER, Fit::solver)
            .column(ColumnNames.SHAPE, Fit::shape)
            .column(ColumnNames.PARAMETERS, Fit::parameters)
            .column(ColumnNames.COMPRESSION, Fit::compression)
            .column(ColumnNames.RRE, Fit::rre)
            .column(ColumnNames.LOWER_BOUND, fit -> fit.rreLowerBound().orElse(Double.NaN));
    if (fits.stream().anyMatch(fit -> fit.validationRre().isPresent())) {
      rows = rows.column(VALIDATION, fit -> fit.validationRre().orElse(Double.NaN));
    }
    if (fits.stream().anyMatch(fit -> !fit.treatment().isEmpty())) {
      rows = rows.column("rre_original", Fit::rreOriginal);
    }
    if (fits.stream().anyMatch(fit -> fit.bytes().isPresent())) {
      rows = rows.column("bytes", fit -> fit.bytes().isPresent() ? fit.bytes().getAsLong() : null);
    }
    return rows.table("Fits");
  }

  /** Draws the error on X itself, so that centred fits compare with plain ones. */
  static Chart byBytes(List<Fit> fits) {
    if (fits.isEmpty()) {
      throw new BadInputException("There is no fit to draw: give a list of one or more.");
    }
    Fit first = fits.get(0);
    Map<String, List<Fit>> byKind = new LinkedHashMap<>();
    for (Fit fit : fits) {
      if (!Arrays.equals(fit.dims(), first.dims())) {
        throw new BadInputException(
            "The fits are of a %s tensor and of a %s one: give fits of one tensor.",
            Text.dims(first.dims()), Text.dims(fit.dims()));
      }
      byKind.computeIfAbsent(kind(fit), kind -> new ArrayList<>()).add(fit);
    }
    Chart chart = new Chart(Subject.title("Error against bytes", first), "bytes", SizePlots.RRE);
    byKind.forEach(
        (kind, alike) -> {
          alike.sort(Comparator.comparingDouble(FitErrors::bytes));
          chart.add(
              Series.line(
                      kind,
                      chart.getTraces().length,
                      alike.stream().mapToDouble(FitErrors::bytes).toArray(),
                      alike.stream().mapToDouble(Fit::rreOriginal).toArray())
                  .hover(alike.stream().map(fit -> fit.shape().toString()).toList()));
        });
    return chart.legend("").logIfWide("x").logIfWide("y");
  }

  private static String kind(Fit fit) {
    return (fit.bytes().isPresent() ? "compact file" : "8 bytes a number")
        + (fit.format().equals(Tucker.FORMAT) ? "" : ", " + fit.format())
        + (fit.isNonNegative() ? ", non-negative" : "")
        + (fit.treatment().isEmpty() ? "" : ", " + fit.treatment().adjective());
  }

  private static double bytes(Fit fit) {
    return (double) fit.bytes().orElse(Double.BYTES * fit.parameters());
  }

  static Table sizesTried(Fit fit) {
    if (fit.sizesTried().isEmpty()) {
      throw new BadInputException(
          "This fit has no record of sizes tried with entries held back: fit a tensor that has gaps"
              + " with Missing.IMPUTE. A saved fit keeps only its validationRre().");
    }
    // The sizes were tried on the treated tensor, and each would store the means and scales too.
    long treatment = fit.treatment().parameters();
    return Rows.of(fit.sizesTried())
        .column(ColumnNames.SHAPE, SizeTried::shape)
        .column(ColumnNames.PARAMETERS, size -> size.parameters() + treatment)
        .column(ColumnNames.RRE, SizeTried::rre)
        .column(VALIDATION, SizeTried::validationRre)
        .table(Subject.title("Fitted and held-back error", fit));
  }

  static Chart validation(Fit fit) {
    Table tried = sizesTried(fit);
    Chart chart =
        new Chart(tried.name(), SizePlots.SIZE, SizePlots.RRE)
            .add(line("on held-back entries", 0, tried, VALIDATION))
            .add(line("on fitted entries", 1, tried, ColumnNames.RRE))
            .subtitle(Subject.treatment(fit))
            .logIfWide("x")
            .logIfWide("y");
    double estimate = fit.validationRre().orElse(0);
    return estimate > 0
        ? Chart.marked(
            chart, new Mark((double) fit.parameters(), estimate, "chosen: " + fit.shape()))
        : chart;
  }

  private static Series line(String name, int style, Table tried, String error) {
    return Series.line(
            name,
            style,
            ColumnNames.numbers(tried, ColumnNames.PARAMETERS),
            ColumnNames.numbers(tried, error))
        .hover(ColumnNames.texts(tried, ColumnNames.SHAPE));
  }
}
