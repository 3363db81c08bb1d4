package io.github.coreshape.result;

import io.github.coreshape.packing.Shape;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What a fit loses. Each RRE is a squared ratio.
 *
 * @param rre on the tensor that was fitted, which is X centred and scaled if it was
 * @param original on X as it was given
 * @param validation on observed entries that were held back, if values were imputed
 * @param sizesTried both errors at each size that imputing tried
 * @param explainedVariance the share of the variance about the overall mean that is explained
 * @param maxAbs the largest error at any entry, which only a compact fit measures
 * @param noise what is estimated of the noise, if the ranks were chosen by it
 */
public record Errors(
    double rre,
    double original,
    OptionalDouble validation,
    List<SizeTried> sizesTried,
    OptionalDouble explainedVariance,
    OptionalDouble maxAbs,
    Optional<Noise> noise) {
  /**
   * One size that a fit with missing values tried, while some observed entries were held back.
   * Where {@code rre} falls and {@code validationRre} does not, the added numbers only learn noise.
   *
   * @param parameters the count of stored numbers
   * @param rre the RRE on the entries that were fitted
   * @param validationRre the RRE on the entries that were held back
   */
  public record SizeTried(Shape shape, long parameters, double rre, double validationRre) {}

  /** Knows only the two RREs. */
  public static Errors of(double rre, double original) {
    OptionalDouble none = OptionalDouble.empty();
    return new Errors(rre, original, none, List.of(), none, none, Optional.empty());
  }

  public Errors withRre(double fitted, double onX) {
    return new Errors(fitted, onX, validation, sizesTried, explainedVariance, maxAbs, noise);
  }

  public Errors withValidation(double heldBack, List<SizeTried> sizes) {
    OptionalDouble estimate = OptionalDouble.of(heldBack);
    return new Errors(
        rre, original, estimate, List.copyOf(sizes), explainedVariance, maxAbs, noise);
  }

  public Errors withExplainedVariance(double share) {
    return new Errors(
        rre, original, validation, sizesTried, OptionalDouble.of(share), maxAbs, noise);
  }

  public Errors withMaxAbs(double error) {
    return new Errors(
        rre, original, validation, sizesTried, explainedVariance, OptionalDouble.of(error), noise);
  }

  public Errors withNoise(Noise found) {
    return new Errors(
        rre, original, validation, sizesTried, explainedVariance, maxAbs, Optional.of(found));
  }
}
