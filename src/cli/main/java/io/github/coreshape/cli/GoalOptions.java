package io.github.coreshape.cli;

import io.github.coreshape.ByteBudget;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code fit} is asked for. */
final class GoalOptions {
  @Option(names = "--budget", paramLabel = "B", description = Subcommand.BUDGET)
  @Nullable Budget budget;

  @Option(
      names = "--max-rre",
      paramLabel = "E",
      description = "The largest RRE, the squared ratio |X - X'|^2 / |X|^2.")
  @Nullable Double maxRre;

  @Option(
      names = "--compact",
      description = "With --max-rre: find the smallest .csz file, not the fewest numbers.")
  boolean compact;

  @Option(
      names = "--max-bytes",
      paramLabel = "S",
      description = "The largest .csz file: 50kB, 1MiB, 1%% or 100x of the input.")
  @Nullable ByteBudget maxBytes;

  @Option(
      names = "--shape",
      paramLabel = "AxBxC",
      description = "The ranks themselves; for cp, one.")
  @Nullable Shape shape;

  @Option(
      names = "--denoise",
      description =
          "Keep the ranks that stand above the noise, as with no goal. With --budget: at most that.")
  boolean denoise;

  /** Refuses, before any long work, a call that has several goals, or none for its file. */
  void check(boolean savesCompact) {
    long goals = Stream.of(budget, maxRre, maxBytes, shape).filter(Objects::nonNull).count();
    if (goals > 1 || (goals == 1 && denoise && budget == null)) {
      throw new BadInputException(
          "Give at most one of --budget, --max-rre, --max-bytes and --shape, and with --denoise only --budget.");
    }
    if ((compact || savesCompact) && !isCompact()) {
      throw new BadInputException(
          "A compact .csz file needs its own goal: give --max-bytes S, or --max-rre E --compact.");
    }
  }

  boolean isCompact() {
    return maxBytes != null || (compact && maxRre != null);
  }

  Fit pursue(Fitter fitter) {
    if (budget != null) {
      return denoise ? fitter.denoise(budget) : fitter.fit(budget);
    } else if (maxBytes != null) {
      return fitter.fit(maxBytes);
    } else if (maxRre != null) {
      return compact ? fitter.fitCompact(maxRre) : fitter.fitMaxRre(maxRre);
    }
    return shape == null ? fitter.fit() : fitter.fit(shape);
  }
}
