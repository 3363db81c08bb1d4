package io.github.coreshape.cli;

import io.github.coreshape.Fitter;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.stream.Views;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which entries of the input count. */
final class MaskOptions {
  @Option(
      names = "--mask",
      paramLabel = "FILE",
      description = "A tensor that is 0 where a value of INPUT is missing.")
  @Nullable Path file;

  @Option(
      names = "--mask-above",
      paramLabel = "T",
      description = "Count the entries at which the mask is above T, for a mask of many values.")
  @Nullable Double above;

  @Option(names = "--keep-outliers", description = Subcommand.KEEP_OUTLIERS)
  boolean keepOutliers;

  Fitter applyTo(Fitter plain) {
    Fitter fitter = keepOutliers ? plain.keepOutliers() : plain;
    Tensor observed = read();
    return observed == null ? fitter : fitter.mask(observed);
  }

  @Nullable Tensor read() {
    if (file == null && above != null) {
      throw new BadInputException("--mask-above is for the values of a mask: add --mask FILE.");
    }
    Tensor mask = file == null ? null : TensorFiles.read(file);
    if (mask == null || above == null) {
      return mask;
    }
    double least = above;
    return Views.edited(
        mask,
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = values[i] > least ? 1 : 0;
          }
        });
  }
}
