package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.ModeFactor;
import io.github.coreshape.fit.project.Alignment;
import io.github.coreshape.fit.project.BasicSlices;
import io.github.coreshape.fit.project.SliceSolver;
import io.github.coreshape.fit.treated.Preprocessing;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * New data on an earlier fit: for each new slice along one mode, the row of that mode's factor that
 * fits it best by least squares, with the rest of the fit fixed. On a non-negative fit, it is the
 * best row with no negative entry.
 *
 * <pre>{@code
 * Projection patients = Projection.of(fit, newSamples, "sample");
 * Tensor rows = patients.rows();      // a row for each new sample, as in the fit's factor
 * double[] errors = patients.rres();  // large for a sample unlike those that were fitted
 * }</pre>
 *
 * <p>A mode is given by number or name. Missing entries (NaN) are left out of the solve. The other
 * modes are matched by name, and their indices by label. The fit's means and scales are applied;
 * those that belong to a single slice are taken from each new slice, as they were from each fitted
 * one.
 */
public final class Projection {

  private final ModeFactor factor;
  private final Tensor rows;
  private final Treatment treatment;
  private final ModeLabels labels;
  private final double[] rres;
  private final List<String> notes = new ArrayList<>();

  private Projection(Fit fit, Tensor x, int mode) {
    factor = factor(fit, mode);
    Tensor slices = Alignment.of(fit.result(), x, mode, notes);
    Tensors.array(slices).requireEveryEntry("Projecting");
    labels = slices.labels();
    treatment = Preprocessing.forNewSlices(fit.treatment(), slices, mode);
    Tensor treated = treatment.isEmpty() ? slices : treatment.apply(slices);
    int rank = (int) factor.rows().dim(1);
    BasicSlices basis = new BasicSlices(factor.with(Factors.identity(rank, rank)), mode);
    rows = Tensors.empty(slices.dim(mode), rank);
    rres = new SliceSolver(basis, treated, fit.isNonNegative()).solveInto(rows);
    if (basis.directions() < rank) {
      notes.add(
          "The fit uses only %s of its %s ranks in %s, so other rows fit as well as these."
              .formatted(basis.directions(), rank, Modes.spell(labels, mode)));
    }
    List<String> open =
        IntStream.range(0, rres.length)
            .filter(slice -> Double.isNaN(rres[slice]))
            .mapToObj(slice -> labels.label(mode, slice))
            .toList();
    if (!open.isEmpty()) {
      notes.add(
          "Too few entries are observed to determine a row for %s of %s, so row and RRE are NaN there."
              .formatted(Messages.quoteAll(open), Modes.spell(labels, mode)));
    }
  }

  /** Projects each slice of X along a mode of the fit. A single slice may lack that mode. */
  public static Projection of(Fit fit, Tensor x, Object mode) {
    int number = fit.mode(mode.toString());
    return Progress.during(
        "Projecting", () -> BlasThreads.off(() -> new Projection(fit, x, number)));
  }

  /** Returns a matrix with a row for each slice. A slice with too few observed entries gets NaN. */
  public Tensor rows() {
    return Tensors.owning(
        rows.copy()
            .withModeNames(labels.names().get(factor.mode()), "component")
            .withLabels(0, labels.labels().get(factor.mode())));
  }

  /**
   * Returns each slice's RRE, the squared ratio, on its observed entries. For a centred or scaled
   * fit it is that of the treated slice, as {@link Fit#rre} is.
   */
  public double[] rres() {
    return rres.clone();
  }

  /** Returns what the user should know, a sentence each. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** Returns a line for each slice: its label, {@code component_0} and so on, and {@code rre}. */
  public Table table() {
    int mode = factor.mode();
    String name = labels.names().get(mode);
    Table table =
        Table.create(
            "Rows of " + Modes.spell(labels, mode) + " (RRE is the squared ratio)",
            StringColumn.create(
                name.isBlank() || name.matches("(?i)rre|component_\\d+") ? "mode " + mode : name,
                IntStream.range(0, rres.length).mapToObj(slice -> labels.label(mode, slice))));
    for (int component = 0; component < rows.dim(1); component++) {
      try (Tensor column = rows.slice(1, component)) {
        table.addColumns(DoubleColumn.create("component_" + component, column.toArray()));
      }
    }
    return table.addColumns(DoubleColumn.create("rre", rres()));
  }

  /** Rebuilds the slices from their rows, gaps too, in X's units and the fit's order of labels. */
  public Tensor reconstruct() {
    return rebuilt(treatment.around(factor.with(rows)), labels);
  }

  /** Turns rows of a mode's factor, or a single row, into the slices that they stand for. */
  public static Tensor slices(Fit fit, Tensor rows, Object along) {
    int mode = fit.mode(along.toString());
    ModeFactor factor = factor(fit, mode);
    long rank = factor.rows().dim(1);
    String name = Modes.spell(fit.labels(), mode);
    if (rows.order() > 2 || rows.dim(rows.order() - 1) != rank) {
      throw new BadInputException(
          "The rows are %s, but the fit has rank %d in %s: give a matrix with that many columns.",
          Text.dims(rows.dims()), rank, name);
    }
    Treatment fitted = fit.treatment();
    if (fitted.scaled().contains(mode) || fitted.centered().stream().anyMatch(n -> n != mode)) {
      throw new BadInputException(
          "In this fit each slice of %s has means or a scale of its own, which a row does not hold:"
              + " call reconstruct() on the Projection, or give fit.treated() for treated slices.",
          name);
    }
    List<List<String>> labels = new ArrayList<>(fit.labels().labels());
    labels.set(mode, rows.order() == 2 ? rows.labels().labels().get(0) : List.of());
    try (Tensor matrix = rows.copy()) {
      Decomposition mixture = factor.with(Tensors.viewAs(matrix, rows.size() / rank, rank));
      // The means and scales that are left are the same for every slice, however many there are.
      Decomposition slices = new Treated(mixture, fitted, null, null);
      return rebuilt(slices, new ModeLabels(fit.labels().names(), labels));
    }
  }

  /**
   * Returns the core that fits a whole new tensor best on a Tucker fit's factors. The tensor has
   * the fit's lengths and no missing value, and gets the fit's means and scales.
   */
  public static Tensor core(Fit fit, Tensor x) {
    Tucker tucker = tucker(fit);
    if (tucker.isNonNegative()) {
      throw new BadInputException(
          "A least-squares core on the factors of a non-negative fit need not be non-negative:"
              + " project slices with Projection.of, which keeps its rows so.");
    }
    Tensor aligned = Alignment.of(fit.result(), x, Alignment.NO_MODE, new ArrayList<>());
    aligned.checkFinite();
    Treatment treatment = fit.treatment();
    Map<Integer, Tensor> duals = new HashMap<>(tucker.factors());
    duals.replaceAll((mode, u) -> BasicSlices.dual(u));
    return ModeProducts.project(treatment.isEmpty() ? aligned : treatment.apply(aligned), duals);
  }

  /** Undoes {@link #core}: returns the tensor that a core stands for on a Tucker fit's factors. */
  public static Tensor expand(Fit fit, Tensor core) {
    Tucker tucker = tucker(fit);
    if (!Arrays.equals(core.dims(), tucker.core().dims())) {
      throw new BadInputException(
          "The core is %s, but the fit has the shape %s: give a core of that shape.",
          Text.dims(core.dims()), tucker.shape());
    }
    return rebuilt(fit.treatment().around(Tucker.of(core, tucker.factors())), fit.labels());
  }

  /** Finds the factor of a mode in treated units, or refuses a mode that has none. */
  private static ModeFactor factor(Fit fit, int mode) {
    ModeFactor factor = new ModeFactor(Treated.innerOf(fit.decomposition()), mode);
    boolean whole = factor.whole() instanceof Tucker tucker && tucker.isWhole(mode);
    boolean isEnd = mode == 0 || mode == fit.dims().length - 1;
    if (whole || (factor.whole() instanceof TensorTrain && !isEnd)) {
      throw new BadInputException(
          whole
              ? "This fit keeps %s whole, so it has no factor there: take another mode, or fit it again."
              : "This train has no factor matrix for %s: fit the format tucker, or take its first or last mode.",
          Modes.spell(fit.labels(), mode));
    }
    return factor;
  }

  private static Tensor rebuilt(Decomposition decomposition, ModeLabels labels) {
    return Tensors.owning(decomposition.reconstruct().withLabels(labels));
  }

  private static Tucker tucker(Fit fit) {
    if (Treated.innerOf(fit.decomposition()) instanceof Tucker tucker) {
      return tucker;
    }
    throw new BadInputException(
        "A %s has no single core: fit the format tucker, or project slices with Projection.of.",
        fit.decomposition().formatInWords());
  }

  @Override
  public String toString() {
    double[] known = Arrays.stream(rres).filter(rre -> !Double.isNaN(rre)).sorted().toArray();
    String errors =
        known.length == 0
            ? ""
            : ", with RRE (the squared ratio) from %s to %s"
                .formatted(Text.number(known[0]), Text.number(known[known.length - 1]));
    return "%s %s of %s as rows of %s%s"
        .formatted(
            Text.count(rres.length),
            rres.length == 1 ? "slice" : "slices",
            Modes.spell(labels, factor.mode()),
            Text.count(rows.dim(1)),
            errors);
  }
}
