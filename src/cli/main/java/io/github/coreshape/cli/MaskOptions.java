package io.github.coreshape.cli;

import io.github.coreshape.Fitter;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.Optional;

/** Which entries of the input count. */
final class MaskOptions extends OptionGroup {
  final Flag<Path> file =
      option("--mask FILE", Path.class)
          .help("A tensor that is 0 where a value of INPUT is missing.");
  final Flag<Double> above =
      option("--mask-above T", Double.class)
          .help("For a mask of many values: count entries above T.");
  final Flag<Boolean> keepOutliers = option("--keep-outliers").help(Subcommand.KEEP_OUTLIERS);

  MaskOptions(OptionGroup command) {
    super(command, "The entries that count");
  }

  Fitter applyTo(Fitter plain) {
    Fitter fitter = keepOutliers.isGiven() ? plain.keepOutliers() : plain;
    return read().map(fitter::mask).orElse(fitter);
  }

  Optional<Tensor> read() {
    if (above.isGiven() && !file.isGiven()) {
      throw new BadInputException("--mask-above is for the values of a mask: add --mask FILE.");
    }
    Optional<Tensor> mask = file.all().stream().findAny().map(TensorFiles::read);
    return mask.map(values -> above.applyTo(values, MaskOptions::above));
  }

  private static Tensor above(Tensor mask, double least) {
    Entries.Visitor flags =
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = values[i] > least ? 1 : 0;
          }
        };
    return Tensor.of(EditedStorage.view(Tensors.array(mask), flags), mask);
  }
}
