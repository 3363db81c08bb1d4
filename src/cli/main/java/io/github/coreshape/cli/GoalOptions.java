package io.github.coreshape.cli;

import io.github.coreshape.ByteBudget;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import java.util.stream.Stream;

/** What {@code fit} is asked for. */
final class GoalOptions extends OptionGroup {
  final Flag<Budget> budget = option("--budget B", Budget.class).help(Subcommand.BUDGET);
  final Flag<Double> maxRre =
      option("--max-rre E", Double.class)
          .help("The largest RRE, the squared ratio |X - X'|^2 / |X|^2.");
  final Flag<Boolean> compact =
      option("--compact")
          .help("With --max-rre: find the smallest .csz file, not the fewest numbers.");
  final Flag<ByteBudget> maxBytes =
      option("--max-bytes S", ByteBudget.class)
          .help("The largest .csz file: 50kB, 1MiB, 1%% or 100x of the input.");
  final Flag<Shape> shape =
      option("--shape AxBxC", Shape.class).help("The ranks themselves; for cp, one.");
  final Flag<Boolean> denoise =
      option("--denoise")
          .help("Keep the ranks above the noise, as with no goal. With --budget: at most that.");

  GoalOptions(OptionGroup command) {
    super(command, "Goal (at most one)");
  }

  /** Refuses, before any long work, a call that has several goals, or none for its file. */
  void check(boolean savesCompact) {
    long goals = Stream.of(budget, maxRre, maxBytes, shape).filter(Flag::isGiven).count();
    if (goals > 1 || (goals == 1 && denoise.isGiven() && !budget.isGiven())) {
      throw new BadInputException(
          "Give at most one of --budget, --max-rre, --max-bytes and --shape, and with --denoise only --budget.");
    } else if ((compact.isGiven() || savesCompact) && !isCompact()) {
      throw new BadInputException(
          "A compact .csz file needs its own goal: give --max-bytes S, or --max-rre E --compact.");
    }
  }

  boolean isCompact() {
    return maxBytes.isGiven() || (compact.isGiven() && maxRre.isGiven());
  }

  Fit pursue(Fitter fitter) {
    if (budget.isGiven()) {
      return denoise.isGiven() ? fitter.denoise(budget.get()) : fitter.fit(budget.get());
    } else if (maxBytes.isGiven()) {
      return fitter.fit(maxBytes.get());
    } else if (maxRre.isGiven()) {
      return compact.isGiven() ? fitter.fitCompact(maxRre.get()) : fitter.fitMaxRre(maxRre.get());
    }
    return shape.isGiven() ? fitter.fit(shape.get()) : fitter.fit();
  }
}
