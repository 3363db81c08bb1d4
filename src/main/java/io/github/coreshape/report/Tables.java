package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.fit.tucker.ErrorCurve;
import io.github.coreshape.fit.tucker.PaperPipeline;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.BudgetSplit;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import java.util.List;
import tech.tablesaw.api.Table;

/**
 * Results as Tablesaw tables. Every {@code rre} column holds the squared ratio ‖X − X̂‖²/‖X‖².
 *
 * <pre>{@code
 * Table curve = Tables.errorCurve(x, Budget.percent(5));
 * curve.where(curve.doubleColumn("rre").isLessThan(0.01)).first(1)
 * }</pre>
 */
public final class Tables {
  private Tables() {}

  /**
   * Returns error against size, from one HOSVD: {@code parameters}, {@code compression}, {@code
   * shape}, the {@code rre} of the truncated HOSVD, and the {@code rre_lower_bound}. A fit of that
   * size lies between the two.
   */
  public static Table errorCurve(Tensor x, Budget upTo) {
    long budget = upTo.parameters(x.size());
    return errorCurve(
        new PaperPipeline(x, RankLimits.none(), Hooi.standard(), budget).hosvd(), budget);
  }

  /** Does the same from spectra that are at hand. */
  @Internal
  public static Table errorCurve(Hosvd hosvd, long budget) {
    return Rows.of(ErrorCurve.of(hosvd, budget))
        .column(ColumnNames.PARAMETERS, ErrorCurve.Point::parameters)
        .column(
            ColumnNames.COMPRESSION, point -> (double) hosvd.tensor().size() / point.parameters())
        .column(ColumnNames.SHAPE, ErrorCurve.Point::shape)
        .column(ColumnNames.RRE, ErrorCurve.Point::rre)
        .column(ColumnNames.LOWER_BOUND, ErrorCurve.Point::lowerBound)
        .table("Best truncated HOSVD of each size, on " + Subject.inFull(hosvd.tensor()));
  }

  /**
   * Returns the cloud of Figure 1, every shape up to {@code largest} from the smallest size up:
   * {@code shape}, {@code parameters}, {@code compression}, {@code surrogate_rre}, the {@code rre}
   * of the truncated HOSVD, and whether it is on the {@code frontier}, where no shape as small is
   * better. Errors below about 1e-15 are rounding.
   */
  public static Table shapes(Hosvd hosvd, Shape largest) {
    Table cloud = ShapeCloud.of(hosvd, largest);
    return cloud.setName(cloud.name() + ", on " + Subject.inFull(hosvd.tensor()));
  }

  /**
   * Returns one row for each singular value: {@code mode}, the mode's {@code name}, {@code rank},
   * {@code singular_value}, its {@code share} σ²/‖X‖², and the {@code tail} of shares after it.
   */
  public static Table spectra(Hosvd hosvd) {
    return Spectra.table(hosvd);
  }

  /**
   * Returns the trace of Algorithm 2: {@code phase}, {@code core_budget}, {@code factor_budget},
   * {@code solved}, and for a split that was not skipped its {@code shape} and {@code objective}.
   */
  public static Table splits(PackingResult result) {
    if (result.splits().isEmpty()) {
      throw new BadInputException(
          "This result has no budget splits: solve with PackingSolvers.budgetSplits or ptas.");
    }
    return Rows.of(result.splits())
        .column("phase", BudgetSplit::phase)
        .column("core_budget", BudgetSplit::coreBudget)
        .column("factor_budget", BudgetSplit::factorBudget)
        .column("solved", BudgetSplit::solved)
        .column(ColumnNames.SHAPE, split -> split.shape().map(Shape::toString).orElse(""))
        .column(ColumnNames.OBJECTIVE, BudgetSplit::objective)
        .table("Budget splits");
  }

  /**
   * Returns fits side by side, such as those of {@link Fit#candidates}: {@code format}, {@code
   * solver}, {@code shape}, {@code parameters}, {@code compression}, {@code rre} and {@code
   * rre_lower_bound}, which is missing where a fit has none.
   */
  public static Table fits(List<Fit> fits) {
    return Rows.of(fits)
        .column("format", Fit::format)
        .column(ColumnNames.SOLVER, Fit::solver)
        .column(ColumnNames.SHAPE, Fit::shape)
        .column(ColumnNames.PARAMETERS, Fit::parameters)
        .column(ColumnNames.COMPRESSION, Fit::compression)
        .column(ColumnNames.RRE, Fit::rre)
        .column(ColumnNames.LOWER_BOUND, fit -> fit.rreLowerBound().orElse(Double.NaN))
        .table("Fits");
  }
}
