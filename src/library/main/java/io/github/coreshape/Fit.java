package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.bound.Certificate;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * An answer: a decomposition of a tensor, what it loses, and how far from the best that can be.
 *
 * <pre>{@code
 * Fit fit = CoreShape.fit(x, Budget.percent(2));
 * System.out.println(fit.verdict());
 * Tensor band = fit.decomposition().slice(2, 30);
 * }</pre>
 *
 * @param result all this as the library holds it, which is no part of the API
 */
public record Fit(Result result) {
  /**
   * Returns the decomposition, in whichever format. It includes any means and scales, so what it
   * rebuilds is always in the units of X.
   */
  public Decomposition decomposition() {
    return result.decomposition();
  }

  /**
   * Returns the core and factors of a fit in the Tucker format. Those of a centred or scaled fit do
   * not multiply to X, so they must be asked of {@link #treated}.
   */
  public Tucker tucker() {
    return result.tucker();
  }

  /**
   * Returns a copy of a factor of a Tucker or CP fit, centred or not, with its labels. The mode is
   * given by number or name.
   */
  public Tensor factor(Object mode) {
    int n = mode(mode.toString());
    Fit treated = treated();
    Tensor factor =
        treated.decomposition() instanceof Cp cp ? cp.factor(n) : treated.tucker().factor(n).copy();
    Tensor named = factor.withModeNames(labels().names().get(n), "component");
    return Tensors.owning(named.withLabels(0, labels().labels().get(n)));
  }

  /**
   * Returns the weights of a CP fit's components, from the largest down. Component k is its weight
   * times the outer product of the columns k of all factors, which have length 1.
   */
  public double[] weights() {
    if (treated().decomposition() instanceof Cp cp) {
      return cp.weights();
    }
    throw new BadInputException(
        "Only a fit in the format cp has weights, and this one is %s.", format());
  }

  /** Returns the number of the mode of this name, for any call that takes a number. */
  public int mode(String name) {
    return labels().mode(name);
  }

  /** Returns the means and scales that were taken out of X before it was fitted, if any. */
  public Treatment treatment() {
    return result.treatment();
  }

  /** Returns this fit without its means and scales: that of the centred and scaled tensor. */
  public Fit treated() {
    return new Fit(result.treated());
  }

  /**
   * Returns {@code tucker}, {@code cp}, {@code tt}, {@code ht}, or a tree such as {@code
   * ((0,2),(1,3))}.
   */
  public String format() {
    return result.format();
  }

  /** Tells whether the core and factors were fitted to be at least 0. */
  public boolean isNonNegative() {
    return result.isNonNegative();
  }

  /** Returns the name of the solver that chose the ranks, or {@code given}. */
  public String solver() {
    return result.origin().solver();
  }

  /** Returns the mode lengths of the tensor. */
  public long[] dims() {
    return result.dims();
  }

  /** Returns what the tensor's modes and indices are called. */
  public ModeLabels labels() {
    return result.labels();
  }

  /** Returns the ranks. */
  public Shape shape() {
    return result.shape();
  }

  /** Returns the count of stored numbers, with any means and scales. */
  public long parameters() {
    return result.parameters();
  }

  /** Returns how many entries of the tensor there are for each stored number. */
  public double compression() {
    return Dims.cells(dims()) / parameters();
  }

  /** Returns the size of a compact fit's .csz file. A fit that holds doubles has none. */
  public OptionalLong bytes() {
    return result.bytes();
  }

  /** Returns the RRE, the squared ratio ‖X − X̂‖²/‖X‖², with X centred and scaled if it was. */
  public double rre() {
    return result.rre();
  }

  /** Returns the RRE on X as it was given, which differs only for a centred or scaled fit. */
  public double rreOriginal() {
    return result.errors().original();
  }

  /**
   * Returns the RRE on observed entries that were held back from fitting, which estimates that on
   * the missing ones. There is none unless values were imputed.
   */
  public OptionalDouble validationRre() {
    return result.errors().validation();
  }

  /**
   * Returns an RRE that no decomposition of this format and size is below, under the conditions
   * that {@link #verdict} names. There is none if missing values were imputed, or if the proof was
   * skipped.
   */
  public OptionalDouble rreLowerBound() {
    return result.bound().rre();
  }

  /** Returns what proves the lower bounds, given the tensor. There are none without a bound. */
  public List<Certificate> certificates() {
    return result.bound().certificates();
  }

  /**
   * Returns a count of numbers that no decomposition of this format reaches the asked RRE with
   * fewer than. There is none unless an RRE was asked for and a bound was proven.
   */
  public OptionalLong parametersLowerBound() {
    return result.bound().parameters();
  }

  /**
   * Returns 1 − ‖X − X̂‖²/‖X − mean‖², the share of the variance about the overall mean that the
   * fit explains. A fit from a file that did not record it has none.
   */
  public OptionalDouble explainedVariance() {
    return result.errors().explainedVariance();
  }

  /** Estimates the share of ‖X‖² that is noise, if the ranks were chosen by the noise. */
  public OptionalDouble noiseShare() {
    return result.errors().noise().stream().mapToDouble(Noise::share).findAny();
  }

  /**
   * Estimates the RRE against X without its noise, if the ranks were chosen by the noise and both
   * signal and noise were found.
   */
  public OptionalDouble signalRre() {
    return result.errors().noise().map(Noise::signalRre).orElse(OptionalDouble.empty());
  }

  /** Returns a compact fit's largest error at any entry, as decoded. Other fits have none. */
  public OptionalDouble maxAbsError() {
    return result.errors().maxAbs();
  }

  /** Returns the time that the fit took. */
  public double seconds() {
    return result.origin().seconds();
  }

  /** Returns what the user should know, a sentence each. */
  public List<String> notes() {
    return result.notes();
  }

  /** Returns the fits that competed for the format {@code best}, winner first; else none. */
  public List<Fit> candidates() {
    return result.candidates().stream().map(Fit::new).toList();
  }

  /** Rebuilds the tensor. */
  public Tensor reconstruct() {
    return Tensors.owning(decomposition().reconstruct().withLabels(labels()));
  }

  /** Says in words what is lost, and what at least must be, with the conditions of both. */
  public String verdict() {
    Optional<String> noise = result.errors().noise().map(found -> found.verdict(shape()) + "; ");
    return noise.orElse("") + result.scope().verdict(result);
  }

  @Override
  public String toString() {
    String kind = (isNonNegative() ? "non-negative " : "") + format();
    String file = bytes().isEmpty() ? "" : " in " + Text.count(bytes().getAsLong()) + " bytes";
    return "%s as %s %s, %s numbers%s: %s."
        .formatted(Text.dims(dims()), kind, shape(), Text.count(parameters()), file, verdict());
  }
}
