package io.github.coreshape.cli;

import io.github.coreshape.Fitter;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The kind of decomposition, and how its ranks are chosen and refined. */
final class ModelOptions {
  @Option(
      names = "--format",
      paramLabel = "F",
      description = "tucker (default), cp, tt, ht, best, or a tree such as '((0,1),(2,3))'.")
  String format = Tucker.FORMAT;

  @Option(
      names = "--non-negative",
      description = "Keep core and factors at 0 or more, so that they read as parts that add up.")
  boolean nonNegative;

  @Option(
      names = "--fix-rank",
      paramLabel = "MODE=R",
      split = ",",
      description = "Give a mode exactly this rank. A mode is a number from 0, or a name.")
  List<Converters.ModeRank> fixedRanks = new ArrayList<>();

  @Option(
      names = "--max-rank",
      paramLabel = "MODE=R",
      split = ",",
      description = "Give a mode at most this rank.")
  List<Converters.ModeRank> maxRanks = new ArrayList<>();

  @Option(
      names = "--whole",
      paramLabel = "MODE",
      split = ",",
      description = "Keep a mode whole, with no factor.")
  List<String> wholeModes = new ArrayList<>();

  @Option(
      names = "--solver",
      paramLabel = "S",
      description =
          "auto (default), exact, ip, ptas, grid, greedy, bang-for-buck, brute-force or rre-greedy.")
  Solver solver = Solver.AUTO;

  @Option(names = "--epsilon", paramLabel = "E", description = Subcommand.EPSILON)
  double epsilon = PackingSolvers.DEFAULT_EPSILON;

  @Option(names = "--sweeps", paramLabel = "N", description = Subcommand.SWEEPS)
  @Nullable Integer sweeps;

  @Option(
      names = "--no-bound",
      description =
          "Skip the proof of the lower bound, which is most of the time on a large tensor.")
  boolean noBound;

  /** Returns what sets these options, after refusing those that are wrong for any tensor. */
  UnaryOperator<Fitter> checked() {
    RankLimits limits = limits();
    Hooi hooi = Subcommand.hooi(sweeps);
    return plain -> {
      Fitter signed = nonNegative ? plain.nonNegative() : plain;
      return (noBound ? signed.withoutBound() : signed)
          .format(format)
          .solver(solver)
          .epsilon(epsilon)
          .limits(limits)
          .hooi(hooi);
    };
  }

  private RankLimits limits() {
    RankLimits limits = RankLimits.none();
    for (Converters.ModeRank fixed : fixedRanks) {
      limits = limits.fixed(fixed.mode(), fixed.rank());
    }
    for (Converters.ModeRank most : maxRanks) {
      limits = limits.atMost(most.mode(), most.rank());
    }
    for (String mode : wholeModes) {
      limits = limits.whole(mode);
    }
    return limits;
  }
}
