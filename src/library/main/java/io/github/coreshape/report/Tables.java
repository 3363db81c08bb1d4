package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.fit.tucker.ErrorCurve;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Errors.SizeTried;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.List;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Results as Tablesaw tables. Every {@code rre} column holds the squared ratio ‖X − X̂‖²/‖X‖². A
 * mode is given by its number or by its name.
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
    long budget = upTo.parameters(x.dims());
    return Rows.of(ErrorCurve.of(x, budget))
        .column("parameters", ErrorCurve.Point::parameters)
        .column("compression", point -> (double) x.size() / point.parameters())
        .column("shape", ErrorCurve.Point::shape)
        .column("rre", ErrorCurve.Point::rre)
        .column("rre_lower_bound", ErrorCurve.Point::lowerBound)
        .table(Subject.title("Best truncated HOSVD of each size", x));
  }

  /**
   * Returns the cloud of Figure 1, every shape up to {@code largest} from the smallest size up:
   * {@code shape}, {@code parameters}, {@code compression}, {@code surrogate_rre}, the {@code rre}
   * of the truncated HOSVD, and whether it is on the {@code frontier}, where no shape as small is
   * better. Errors below about 1e-15 are rounding.
   */
  public static Table shapes(Hosvd hosvd, Shape largest) {
    return ShapeCloud.of(hosvd, largest);
  }

  /**
   * Returns fits side by side, such as those of {@link Fit#candidates}: {@code format}, {@code
   * solver}, {@code shape}, {@code parameters}, {@code compression}, {@code rre} and {@code
   * rre_lower_bound}, which is missing where a fit has none, and holds under the conditions of its
   * {@link Fit#verdict}. If any fit has them, {@code validation_rre}, {@code rre_original} and
   * {@code bytes} follow.
   */
  public static Table fits(List<Fit> fits) {
    Rows<Fit> rows =
        Rows.of(fits)
            .column("format", fit -> fit.format() + (fit.isNonNegative() ? ", non-negative" : ""))
            .column("solver", Fit::solver)
            .column("shape", Fit::shape)
            .column("parameters", Fit::parameters)
            .column("compression", Fit::compression)
            .column("rre", Fit::rre)
            .column("rre_lower_bound", fit -> fit.rreLowerBound().orElse(Double.NaN));
    if (fits.stream().anyMatch(fit -> fit.validationRre().isPresent())) {
      rows = rows.column("validation_rre", fit -> fit.validationRre().orElse(Double.NaN));
    }
    if (fits.stream().anyMatch(fit -> !fit.treatment().isEmpty())) {
      rows = rows.column("rre_original", Fit::rreOriginal);
    }
    if (fits.stream().anyMatch(fit -> fit.bytes().isPresent())) {
      rows = rows.column("bytes", fit -> fit.bytes().isPresent() ? fit.bytes().getAsLong() : null);
    }
    return rows.table("Fits");
  }

  /**
   * Returns the sizes that a fit with missing values tried: {@code shape}, {@code parameters}, the
   * {@code rre} on the entries fitted, and the {@code validation_rre} on those held back.
   */
  public static Table validation(Fit fit) {
    if (fit.result().errors().sizesTried().isEmpty()) {
      throw new BadInputException(
          "This fit has no record of sizes tried with entries held back: fit a tensor that has gaps"
              + " with Missing.IMPUTE. A saved fit keeps only its validationRre().");
    }
    // The sizes were tried on the treated tensor, and each would store the means and scales too.
    long treatment = fit.treatment().parameters();
    return Rows.of(fit.result().errors().sizesTried())
        .column("shape", SizeTried::shape)
        .column("parameters", size -> size.parameters() + treatment)
        .column("rre", SizeTried::rre)
        .column("validation_rre", SizeTried::validationRre)
        .table(Subject.title("Fitted and held-back error", fit));
  }

  /**
   * Returns a mode's factor, or its leaf in a tree: the mode's labels under its name, then {@code
   * component_0}, {@code component_1} and so on. That of a centred or scaled fit is the treated
   * tensor's.
   */
  public static Table factor(Fit fit, Object mode) {
    return new FactorView(fit, mode).table();
  }

  /** Returns the labels and two components of a factor. */
  public static Table components(Fit fit, Object mode, int first, int second) {
    return new FactorView(fit, mode).pair(first, second, null);
  }

  /** Returns them beside a column with one value for each index, in the mode's order. */
  public static Table components(Fit fit, Object mode, int first, int second, Column<?> colour) {
    return new FactorView(fit, mode).pair(first, second, colour);
  }

  /**
   * Returns them beside a column of a table, whose rows are matched to the labels by its column
   * with the mode's name. A label may have several rows that agree, as in long form, or none.
   */
  public static Table components(
      Fit fit, Object mode, int first, int second, Table about, String colour) {
    return components(fit, mode, first, second, new FactorView(fit, mode).inOrder(about, colour));
  }

  /**
   * Returns the largest entries of a Tucker core G: for each mode the component, or the label if it
   * is kept whole; the {@code value} g; its {@code share} g²/‖G‖² of the fit's energy; and the
   * {@code cumulative_share}.
   */
  public static Table coreEntries(Fit fit, int count) {
    return CoreEntries.table(fit, count);
  }

  /** Does the same for the ten largest. */
  public static Table coreEntries(Fit fit) {
    return coreEntries(fit, CoreEntries.DEFAULT_COUNT);
  }

  /**
   * Returns how far the fit misses each slice of a mode: its label, the count of {@code observed}
   * entries, their {@code rms_residual}, the slice's own {@code rre}, and its {@code share} of the
   * squared residual. Entries that are NaN are left out. For a scaled fit these are of the scaled
   * tensor, and {@code rms_original} is in X's own units.
   */
  public static Table residuals(Tensor x, Fit fit, Object mode) {
    return new ResidualView(x, fit, mode).table();
  }

  /** Returns the columns of {@link #residuals} for each pair of indices of two modes. */
  public static Table residualMap(Tensor x, Fit fit, Object down, Object across) {
    return new ResidualView(x, fit, down, across).table();
  }

  /**
   * Returns the components of a fit with no goal, and the next few: {@code mode}, {@code rank},
   * {@code times_the_noise} and {@code kept}.
   */
  public static Table noise(Fit fit) {
    return Spectra.noiseTable(fit);
  }
}
