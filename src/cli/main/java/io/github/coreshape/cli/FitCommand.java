package io.github.coreshape.cli;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cli.Converters.ModeRank;
import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "fit",
    description =
        "Decompose a tensor: without its noise, within a budget, to an error, or at a shape.",
    customSynopsis =
        "coreshape fit INPUT [--budget B | --max-rre E | --max-bytes S | --shape AxBxC] [OPTIONS]")
final class FitCommand extends Subcommand {
  @Mixin(name = "Goal (at most one)")
  GoalOptions goal = new GoalOptions();

  @Mixin(name = "Model")
  Flags<Fitter> model =
      new Flags<Fitter>()
          .add("--format F", String.class, Fitter::format)
          .help("tucker (default), cp, tt, ht, best, or a tree such as '((0,1),(2,3))'.")
          .add("--non-negative", Fitter::nonNegative)
          .help("Keep core and factors at 0 or more, so that they read as parts that add up.")
          .add("--solver S", Solver.class, Fitter::solver)
          .help(
              "auto (default), exact, ip, ptas, grid, greedy, bang-for-buck, brute-force or rre-greedy.")
          .add("--epsilon E", Double.class, Fitter::epsilon)
          .help(EPSILON)
          .add("--sweeps N", Hooi.class, Fitter::hooi)
          .help(SWEEPS)
          .add("--no-bound", Fitter::withoutBound)
          .help("Skip the proof of the lower bound.")
          .add("--center MODE,...", String.class, Fitter::center)
          .help("Subtract the mean across a mode first. The means count against the budget.")
          .add("--scale MODE,...", String.class, Fitter::scale)
          .help("Divide each slice of a mode by its root mean square, after centring.")
          .add("--missing HOW", Missing.class, Fitter::missing)
          .help("For missing values: refuse (default), impute, zero, or keep (in a compact fit).");

  @Mixin(name = "Limits on the ranks")
  Flags<RankLimits> limits =
      new Flags<RankLimits>()
          .add("--fix-rank MODE=R,...", ModeRank.class, (all, r) -> all.fixed(r.mode(), r.rank()))
          .help("Give a mode exactly this rank. A mode is a number from 0, or a name.")
          .add("--max-rank MODE=R,...", ModeRank.class, (all, r) -> all.atMost(r.mode(), r.rank()))
          .help("Give a mode at most this rank.")
          .add("--whole MODE,...", String.class, RankLimits::whole)
          .help("Keep a mode whole, with no factor.");

  @Mixin(name = ENTRIES)
  MaskOptions mask = new MaskOptions();

  @Mixin(name = READING)
  Input input = new Input();

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Save the fit: as .npz, or a compact one as .csz.")
  @Nullable Path out;

  @Option(names = "--json", description = JSON)
  boolean json;

  @Option(
      names = "--completed",
      paramLabel = "FILE.npy",
      description = "With --missing impute: save the tensor with its gaps filled.")
  @Nullable Path completed;

  @Override
  public void run() {
    fit();
  }

  Fit fit() {
    goal.check(out != null && CompactFiles.isNamedSo(out));
    if (completed != null
        && requireNonNull(spec).findOption("--missing").getValue() != Missing.IMPUTE) {
      throw new BadInputException("--completed saves imputed values: add --missing impute.");
    }
    checkTarget(out, goal.isCompact() ? ".csz" : ".npz");
    checkTarget(completed, ".npy");
    RankLimits ranks = limits.applyTo(RankLimits.none());
    Tensor x = input.read(err());
    Fitter fitter = mask.applyTo(model.applyTo(CoreShape.on(x).limits(ranks)));

    Fit fit = goal.pursue(fitter);
    if (out != null) {
      FitFiles.write(fit, out);
    }
    if (completed != null) {
      TensorFiles.write(fitter.complete(fit), completed);
    }
    FitAnswer.of(x, fit, out).print(out(), json);
    fit.notes().forEach(this::note);
    return fit;
  }

  private void checkTarget(@Nullable Path file, String ending) {
    if (file != null) {
      checkEnding(file, ending);
      input.checkTarget(file, mask.file);
    }
  }
}
