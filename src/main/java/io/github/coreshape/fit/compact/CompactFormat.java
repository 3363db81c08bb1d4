package io.github.coreshape.fit.compact;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.missing.WithGaps;
import io.github.coreshape.fit.treated.Recipe;
import io.github.coreshape.tensor.Masks;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;

/**
 * Tucker decompositions as .csz files. Their size is counted in bytes, so {@link Goal.WithinBytes}
 * gives the least error found in so many, and {@link Goal.Reaching} the smallest file found.
 *
 * @param plain the format, the options and the handling of gaps that were asked for
 */
@Internal
public record CompactFormat(WithGaps plain, Recipe recipe) implements Format {
  @Override
  @SuppressWarnings("try") // The progress line only has to exist.
  public Fit fit(Tensor x, Goal goal) {
    // Only a tensor with gaps reaches this format as another than X.
    Format complete =
        (given, same) -> {
          try (Progress progress = Progress.of("Compressing", 0);
              Compaction compaction =
                  new Compaction(given, x.labels(), recipe, plain.options(), !given.equals(x))) {
            return goal.pursue(compaction);
          }
        };
    boolean imputes = plain.how() == WithGaps.How.IMPUTE;
    if (imputes && Double.isNaN(Masks.hide(x, plain.mask()).norm())) {
      throw new BadInputException(
          "A compact fit cannot impute, since it would spend bytes on guesses and count them in its"
              + " error: fill the gaps first and compress the result, or use --missing zero.");
    }
    Fit fit = new WithGaps(complete, plain.options(), plain.how(), plain.mask()).fit(x, goal);
    long bytes = fit.bytes().orElseThrow();
    long input = x.size() * x.type().bytes();
    return bytes < input
        ? fit
        : fit.withNote(
            "Nothing is saved in size: the file takes %s bytes, and the tensor's entries only %s."
                .formatted(Text.count(bytes), Text.count(input)));
  }
}
