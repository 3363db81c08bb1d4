package io.github.coreshape.cli;

import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What is done to the tensor before it is fitted. */
final class DataOptions {
  @Option(
      names = "--center",
      paramLabel = "MODE",
      split = ",",
      description = "Subtract the mean across a mode first. The means count against the budget.")
  List<String> centered = new ArrayList<>();

  @Option(
      names = "--scale",
      paramLabel = "MODE",
      split = ",",
      description = "Divide each slice of a mode by its root mean square, after centring.")
  List<String> scaled = new ArrayList<>();

  @Option(
      names = "--missing",
      paramLabel = "HOW",
      description =
          "For missing values: refuse (default), impute, zero, or keep them as gaps in a compact fit.")
  Missing missing = Missing.REFUSE;

  @Mixin MaskOptions mask = new MaskOptions();

  Fitter addTo(Fitter plain) {
    Fitter fitter = plain.missing(missing);
    for (String mode : centered) {
      fitter = fitter.center(mode);
    }
    for (String mode : scaled) {
      fitter = fitter.scale(mode);
    }
    fitter = mask.keepOutliers ? fitter.keepOutliers() : fitter;
    Tensor observed = mask.read();
    return observed == null ? fitter : fitter.mask(observed);
  }
}
