package io.github.coreshape.result;

import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import java.util.List;
import java.util.OptionalDouble;

/**
 * What a fit learned of the noise in X. All of it is estimated, on the assumption that the noise of
 * different entries is independent.
 *
 * @param share the noise's share of ‖X‖²
 * @param signalRre the fit's RRE against X without its noise, unless nothing is left of X then
 * @param heights for each mode or edge, the squared size of its leading components over the largest
 *     that noise alone would give. There are none if values were missing, or if there is no noise.
 */
public record Noise(
    Finding finding, double share, OptionalDouble signalRre, List<List<Double>> heights) {
  /** How well X splits into a signal of low rank and independent noise. */
  public enum Finding {
    SIGNAL,
    DEPENDENT_NOISE,
    ONLY_NOISE,
    NO_NOISE
  }

  /** X is of low rank but for rounding. */
  public static final Noise NONE =
      new Noise(Finding.NO_NOISE, 0, OptionalDouble.empty(), List.of());

  /** No component stands out. */
  public static Noise only(List<List<Double>> heights) {
    return new Noise(Finding.ONLY_NOISE, 1, OptionalDouble.empty(), heights);
  }

  /** Takes the noise, and the fit's distance from the signal, both as shares of ‖X‖². */
  public static Noise of(
      Finding finding, double share, double distance, List<List<Double>> heights) {
    return share < 1
        ? new Noise(finding, share, OptionalDouble.of(distance / (1 - share)), heights)
        : only(heights);
  }

  /** Says in words what was found, for a fit of these ranks. A CP fit has but one. */
  public String verdict(Shape shape) {
    boolean one = shape.order() == 1;
    String ranks = (one ? "the rank " : "the ranks ") + shape;
    String figures =
        "an estimated %s%% of the squared norm is noise, and the RRE against the noise-free tensor is an estimated %s"
            .formatted(Text.number(100 * share, 2), Text.number(signalRre.orElse(0), 2));
    return switch (finding) {
      case SIGNAL -> ranks + (one ? " stands" : " stand") + " above the noise; " + figures;
      case DEPENDENT_NOISE ->
          "the residual is not like independent noise, so %s %s likely too high; if it were, %s"
              .formatted(ranks, one ? "is" : "are", figures);
      case ONLY_NOISE ->
          "nothing was found above the noise, and even the fit at " + ranks + " is likely noise";
      case NO_NOISE -> "the tensor has no noise to find, down to 1e-11 of its squared norm";
    };
  }
}
