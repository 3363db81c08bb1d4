package io.github.coreshape.tucker;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.bound.Certificate;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Modes;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.Treated;
import io.github.coreshape.tensor.Treatment;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An answer: a decomposition of a tensor, what it loses, and how far from the best that can be.
 *
 * <pre>{@code
 * Fit fit = CoreShape.fit(x, Budget.percent(2));
 * System.out.println(fit.verdict());
 * Tensor band = fit.decomposition().slice(2, 30);
 * }</pre>
 */
public final class Fit {
  /** The format of a Tucker fit. */
  @Internal public static final String TUCKER = "tucker";

  /** The solver of a fit whose ranks the user chose. */
  @Internal public static final String GIVEN_SHAPE = "given";

  private final String format;
  private final String solver;

  // Set only on a fresh copy, before anyone else sees it.
  private Decomposition decomposition;
  private double rre;
  private double rreOriginal;
  private OptionalDouble lowerBound = OptionalDouble.empty();
  private OptionalDouble validationRre = OptionalDouble.empty();
  private List<Certificate> certificates = List.of();
  private OptionalLong parametersLowerBound = OptionalLong.empty();
  private OptionalDouble explainedVariance = OptionalDouble.empty();
  private OptionalDouble maxAbsError = OptionalDouble.empty();
  private @Nullable ElementType inputType;
  private List<SizeTried> sizesTried = List.of();
  private FitScope scope = FitScope.PLAIN;
  private double seconds;
  private byte @Nullable [] compactFile;
  private ModeLabels labels;
  private String tensorName = "";
  private List<String> notes = List.of();
  private List<Fit> candidates = List.of();

  private Fit(Decomposition decomposition, String format, String solver, double rre) {
    this.decomposition = decomposition;
    this.format = format;
    this.solver = solver;
    this.rre = rre;
    rreOriginal = rre;
    labels = ModeLabels.plain(decomposition.dims().length);
  }

  /** Starts a fit with no bound, time, labels or notes. */
  @Internal
  public static Fit of(Decomposition decomposition, String format, String solver, double rre) {
    return new Fit(decomposition, format, solver, rre);
  }

  /**
   * Returns the decomposition, in whichever format. It includes any means and scales, so what it
   * rebuilds is always in the units of X.
   */
  public Decomposition decomposition() {
    return decomposition;
  }

  /**
   * Returns the core and factors of a fit in the Tucker format. Those of a centred or scaled fit do
   * not multiply to X, so they must be asked of {@link #treated}.
   */
  public Tucker tucker() {
    if (treatment().isEmpty() && Treated.innerOf(decomposition) instanceof Tucker tucker) {
      return tucker;
    } else if (Treated.innerOf(decomposition) instanceof Tucker) {
      throw new BadInputException(
          "The core and factors of this fit stand for the %s tensor: take treated().tucker() for"
              + " them, or decomposition() to rebuild values.",
          treatment().adjective());
    }
    throw new BadInputException("This fit is in the format %s: use decomposition().", format);
  }

  /** Returns the factor of a mode of a Tucker fit, centred or not, with its labels, as a copy. */
  public Tensor factor(int mode) {
    return treated()
        .tucker()
        .factor(mode)
        .copy()
        .withModeNames(labels.names().get(mode), "component")
        .withLabels(0, labels.labels().get(mode));
  }

  /** Returns the factor of the mode of this name. */
  public Tensor factor(String mode) {
    return factor(mode(mode));
  }

  /** Returns the number of the mode of this name, for any call that takes a number. */
  public int mode(String name) {
    return Modes.find(labels, name);
  }

  /** Returns the means and scales that were taken out of X before it was fitted, if any. */
  public Treatment treatment() {
    return Treated.treatmentOf(decomposition);
  }

  /** Returns this fit without its means and scales: that of the centred and scaled tensor. */
  public Fit treated() {
    return decomposition instanceof Treated whole
        ? withDecomposition(whole.inner(), rre)
            .withCandidates(candidates.stream().map(Fit::treated).toList())
        : this;
  }

  /** Returns {@code tucker}, {@code tt}, {@code ht}, or a tree such as {@code ((0,2),(1,3))}. */
  public String format() {
    return format;
  }

  /** Tells whether this is a Tucker fit whose core and factors were fitted to be at least 0. */
  public boolean isNonNegative() {
    return Treated.innerOf(decomposition) instanceof Tucker tucker && tucker.isNonNegative();
  }

  /** Returns the name of the solver that chose the ranks, or {@code given}. */
  public String solver() {
    return solver;
  }

  /** Returns the mode lengths of the tensor. */
  public long[] dims() {
    return decomposition.dims();
  }

  /** Returns what the tensor's modes and indices are called. */
  public ModeLabels labels() {
    return labels;
  }

  /** Returns the ranks. */
  public Shape shape() {
    return decomposition.shape();
  }

  /** Returns the count of stored numbers, with any means and scales. */
  public long parameters() {
    return decomposition.parameters();
  }

  /** Returns how many entries of the tensor there are for each stored number. */
  public double compression() {
    return (double) Dims.size(dims()) / parameters();
  }

  /** Returns the size of a compact fit's .csz file. A fit that holds doubles has none. */
  public OptionalLong bytes() {
    return compactFile == null ? OptionalLong.empty() : OptionalLong.of(compactFile.length);
  }

  /** Returns the file that a compact fit was decoded from. */
  @Internal
  public Optional<byte[]> compactFile() {
    return Optional.ofNullable(compactFile);
  }

  /** Returns this fit with the file that it was decoded from. */
  @Internal
  public Fit withCompactFile(byte[] file) {
    return with(fit -> fit.compactFile = file);
  }

  /** Returns the RRE, the squared ratio ‖X − X̂‖²/‖X‖², with X centred and scaled if it was. */
  public double rre() {
    return rre;
  }

  /** Returns the RRE on X as it was given, which differs only for a centred or scaled fit. */
  public double rreOriginal() {
    return rreOriginal;
  }

  /**
   * Returns the RRE on observed entries that were held back from fitting, which estimates that on
   * the missing ones. There is none unless values were imputed.
   */
  public OptionalDouble validationRre() {
    return validationRre;
  }

  /**
   * Returns both errors at each size that imputing tried, by rising size. There are none for a
   * complete tensor, and they are not saved.
   */
  public List<SizeTried> sizesTried() {
    return sizesTried;
  }

  /**
   * Returns an RRE that no decomposition of this format and size is below, under the conditions
   * that {@link #verdict} names. There is none if missing values were imputed, or if the proof was
   * skipped.
   */
  public OptionalDouble rreLowerBound() {
    return lowerBound;
  }

  /** Returns what proves the lower bounds, given the tensor. There are none without a bound. */
  public List<Certificate> certificates() {
    return certificates;
  }

  /**
   * Returns a count of numbers that no decomposition of this format reaches the asked RRE with
   * fewer than. There is none unless an RRE was asked for and a bound was proven.
   */
  public OptionalLong parametersLowerBound() {
    return parametersLowerBound;
  }

  /**
   * Returns 1 − ‖X − X̂‖²/‖X − mean‖², the share of the variance about the overall mean that the
   * fit explains. A fit from a file that did not record it has none.
   */
  public OptionalDouble explainedVariance() {
    return explainedVariance;
  }

  /** Returns a compact fit's largest error at any entry, as decoded. Other fits have none. */
  public OptionalDouble maxAbsError() {
    return maxAbsError;
  }

  /** Returns the type that the entries of X had, if that is known. */
  @Internal
  public Optional<ElementType> inputType() {
    return Optional.ofNullable(inputType);
  }

  /** Returns the time that the fit took. */
  public double seconds() {
    return seconds;
  }

  /** Returns what the user should know, a sentence each. */
  public List<String> notes() {
    return notes;
  }

  /** Returns the fits that competed for the format {@code best}, winner first; else none. */
  public List<Fit> candidates() {
    return candidates;
  }

  /** Rebuilds the tensor. */
  public Tensor reconstruct() {
    return decomposition.reconstruct().withLabels(labels);
  }

  /** Says in words what is lost, and what at least must be, with the conditions of both. */
  public String verdict() {
    return scope.verdict(this);
  }

  /** Returns what the RRE was measured on, and what the bound holds for. */
  @Internal
  public FitScope scope() {
    return scope;
  }

  /** Returns this fit with a changed scope. */
  @Internal
  public Fit withScope(UnaryOperator<FitScope> change) {
    return with(fit -> fit.scope = change.apply(scope));
  }

  /** Returns this fit with its error on held-back entries. */
  @Internal
  public Fit withValidationRre(double estimate) {
    return with(fit -> fit.validationRre = OptionalDouble.of(estimate));
  }

  /** Returns this fit with the sizes that were tried. */
  @Internal
  public Fit withSizesTried(List<SizeTried> sizes) {
    return with(fit -> fit.sizesTried = List.copyOf(sizes));
  }

  /** Names the format as a sentence would: "Tucker decomposition", "tensor train". */
  @Internal
  public String formatInWords() {
    return switch (format) {
      case TUCKER -> (isNonNegative() ? "non-negative " : "") + "Tucker decomposition";
      case "tt" -> "tensor train";
      case "ht" -> "balanced hierarchical Tucker decomposition";
      default -> "network on the tree " + format;
    };
  }

  /** Returns this fit with its means and scales put on or taken off, and its RRE on X then. */
  @Internal
  public Fit withDecomposition(Decomposition other, double rreOnX) {
    return with(
        fit -> {
          fit.decomposition = other;
          fit.rreOriginal = rreOnX;
          fit.compactFile = null;
        });
  }

  /** Returns this fit with the RRE of a decomposition that replaced its own. */
  @Internal
  public Fit withRre(double other) {
    return with(fit -> fit.rre = other);
  }

  /** Returns this fit with a lower bound. */
  @Internal
  public Fit withLowerBound(double bound) {
    return with(fit -> fit.lowerBound = OptionalDouble.of(bound));
  }

  /** Returns this fit with what proves its bounds. */
  @Internal
  public Fit withCertificates(List<Certificate> proof) {
    return with(fit -> fit.certificates = List.copyOf(proof));
  }

  /** Returns this fit with the fewest numbers that the asked RRE needs. */
  @Internal
  public Fit withParametersLowerBound(long fewest) {
    return with(fit -> fit.parametersLowerBound = OptionalLong.of(fewest));
  }

  /** Returns this fit with the share of the variance that it explains. */
  @Internal
  public Fit withExplainedVariance(double share) {
    return with(fit -> fit.explainedVariance = OptionalDouble.of(share));
  }

  /** Returns this fit with its largest error at any entry. */
  @Internal
  public Fit withMaxAbsError(double error) {
    return with(fit -> fit.maxAbsError = OptionalDouble.of(error));
  }

  /** Returns this fit with the type that the entries of X had. */
  @Internal
  public Fit withInputType(ElementType type) {
    return with(fit -> fit.inputType = type);
  }

  /** Returns this fit with its time. */
  @Internal
  public Fit withSeconds(double taken) {
    return with(fit -> fit.seconds = taken);
  }

  /** Returns this fit with the tensor's labels. */
  @Internal
  public Fit withLabels(ModeLabels ofTensor) {
    return with(fit -> fit.labels = ofTensor);
  }

  /** Returns the {@link Tensor#name} of the tensor that was fitted. It is not saved. */
  @Internal
  public String tensorName() {
    return tensorName;
  }

  /** Returns this fit with the tensor's name. */
  @Internal
  public Fit withTensorName(String name) {
    return with(fit -> fit.tensorName = name);
  }

  /** Returns this fit with one more note. */
  @Internal
  public Fit withNote(String note) {
    return with(fit -> fit.notes = Stream.concat(notes.stream(), Stream.of(note)).toList());
  }

  /** Returns this fit with those that it beat, itself first. */
  @Internal
  public Fit withCandidates(List<Fit> all) {
    return with(fit -> fit.candidates = List.copyOf(all));
  }

  private Fit with(Consumer<Fit> change) {
    Fit copy = new Fit(decomposition, format, solver, rre);
    copy.rreOriginal = rreOriginal;
    copy.compactFile = compactFile;
    copy.lowerBound = lowerBound;
    copy.validationRre = validationRre;
    copy.certificates = certificates;
    copy.parametersLowerBound = parametersLowerBound;
    copy.explainedVariance = explainedVariance;
    copy.maxAbsError = maxAbsError;
    copy.inputType = inputType;
    copy.sizesTried = sizesTried;
    copy.scope = scope;
    copy.seconds = seconds;
    copy.labels = labels;
    copy.tensorName = tensorName;
    copy.notes = notes;
    copy.candidates = candidates;
    change.accept(copy);
    return copy;
  }

  @Override
  public String toString() {
    return Text.dims(dims())
        + (isNonNegative() ? " as non-negative " : " as ")
        + format
        + " "
        + shape()
        + ", "
        + Text.count(parameters())
        + " numbers"
        + (compactFile == null ? ": " : " in " + Text.count(compactFile.length) + " bytes: ")
        + verdict()
        + ".";
  }
}
