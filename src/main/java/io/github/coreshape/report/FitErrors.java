package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Mark;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.SizeTried;
import java.util.List;
import tech.tablesaw.api.Table;

/** The errors of several fits, and of the sizes that one fit tried. */
final class FitErrors {
  private static final String VALIDATION = "validation_rre";

  private FitErrors() {}

  static Table table(List<Fit> fits) {
    Rows<Fit> rows =
        Rows.of(fits)
            .column("format", Fit::format)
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
    return rows.table("Fits");
  }

  static Table sizesTried(Fit fit) {
    if (fit.sizesTried().isEmpty()) {
      throw new BadInputException(
          "This fit has no record of sizes tried with entries held back: fit a tensor that has gaps"
              + " with Missing.IMPUTE. A saved fit keeps only its validationRre().");
    }
    return Rows.of(fit.sizesTried())
        .column(ColumnNames.SHAPE, SizeTried::shape)
        .column(ColumnNames.PARAMETERS, SizeTried::parameters)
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
