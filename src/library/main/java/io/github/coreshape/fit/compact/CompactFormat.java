package io.github.coreshape.fit.compact;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.fit.missing.WithGaps;
import io.github.coreshape.fit.treated.Preprocessing;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.Optional;

/**
 * Tucker decompositions as .csz files. Their size is counted in bytes, so {@link Goal.WithinBytes}
 * gives the least error found in so many, and {@link Goal.Reaching} the smallest file found.
 *
 * @param plain the format, the options and the handling of gaps that were asked for
 * @param keepsGaps whether gaps are stored as such instead
 */
public record CompactFormat(WithGaps plain, Preprocessing preprocessing, boolean keepsGaps)
    implements Format {
  @Override
  public Optional<String> needsEveryEntry(Tensor x) {
    return Optional.of("A compact fit");
  }

  @Override
  public Result fit(Tensor x, Goal goal) {
    Tensor seen = Masks.hide(x, plain.mask());
    boolean imputes = plain.how() == WithGaps.How.IMPUTE;
    boolean hasGaps = (keepsGaps || imputes) && Double.isNaN(seen.norm());
    if (hasGaps && imputes) {
      throw new BadInputException(
          "A compact fit cannot impute, since it would spend bytes on guesses and count them in its"
              + " error: use --missing keep (in Java, Missing.KEEP) to store the gaps as gaps, or fill"
              + " them first and compress the result.");
    }
    Format complete = (filled, same) -> search(x, filled, false, goal);
    Result fit =
        hasGaps
            ? withGapsKept(x, seen, goal)
            : new WithGaps(complete, plain.options(), plain.how(), plain.mask()).fit(x, goal);
    long bytes = fit.bytes().orElseThrow();
    long input = x.size() * x.type().bytes();
    return bytes < input
        ? fit
        : fit.withNote(
            "Nothing is saved in size: the file takes %s bytes, and the tensor's entries only %s."
                .formatted(Text.count(bytes), Text.count(input)));
  }

  private Result withGapsKept(Tensor x, Tensor seen, Goal goal) {
    long gaps = x.size() - MeanAndDeviation.of(seen).count();
    if (gaps == x.size()) {
      throw new BadInputException(
          "All %s entries are missing: there is nothing to fit.", Text.count(gaps));
    }
    return search(x, seen, true, goal)
        .withNote(
            "%s of %s entries are missing, and are restored as NaN."
                .formatted(Text.count(gaps), Text.count(x.size())));
  }

  @SuppressWarnings("try") // The progress line only has to exist.
  private Result search(Tensor x, Tensor fitted, boolean hasGaps, Goal goal) {
    try (Progress progress = Progress.of("Compressing", 0);
        Compaction compaction =
            new Compaction(x, fitted, hasGaps, preprocessing, plain.options())) {
      return goal.pursue(compaction);
    }
  }
}
