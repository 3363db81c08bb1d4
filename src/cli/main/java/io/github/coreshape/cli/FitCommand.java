package io.github.coreshape.cli;

import io.github.coreshape.ByteBudget;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

final class FitCommand extends Subcommand {
  final OptionGroup goal = new OptionGroup(this, "Goal (at most one)");
  final Flag<Budget> budget = goal.option("--budget B", Budget.class).help(BUDGET);
  final Flag<Double> maxRre =
      goal.option("--max-rre E", Double.class)
          .help("The largest RRE, the squared ratio |X - X'|^2 / |X|^2.");
  final Flag<Boolean> compact =
      goal.option("--compact")
          .help("With --max-rre: find the smallest .csz file, not the fewest numbers.");
  final Flag<ByteBudget> maxBytes =
      goal.option("--max-bytes S", ByteBudget.class)
          .help("The largest .csz file: 50kB, 1MiB, 1%% or 100x of the input.");
  final Flag<Shape> shape =
      goal.option("--shape AxBxC", Shape.class).help("The ranks themselves; for cp, one.");
  final Flag<Boolean> denoise =
      goal.option("--denoise")
          .help("Keep the ranks above the noise, as with no goal. With --budget: at most that.");
  final Flags<Fitter> model =
      new Flags<Fitter>(this, "Model")
          .add("--format F", String.class, Fitter::format)
          .help("tucker (default), cp, tt, ht, best, or a tree such as '((0,1),(2,3))'.")
          .add("--non-negative", Fitter::nonNegative)
          .help("Keep core and factors at 0 or more, so that they read as parts that add up.")
          .add("--solver S", Solver.class, Fitter::solver)
          .help(
              "auto (default), exact, ip, ptas, grid, greedy, bang-for-buck, brute-force or rre-greedy.")
          .add("--epsilon E", Double.class, Fitter::epsilon)
          .help(EPSILON)
          .add("--sweeps N", Integer.class, (fitter, n) -> fitter.hooi(new Hooi(n, 0)))
          .help(SWEEPS)
          .add("--no-bound", Fitter::withoutBound)
          .help("Skip the proof of the lower bound.")
          .add("--center MODE,...", String.class, Fitter::center)
          .help("Subtract the mean across a mode first. The means count against the budget.")
          .add("--scale MODE,...", String.class, Fitter::scale)
          .help("Divide each slice of a mode by its root mean square, after centring.");
  final Flags<RankLimits> limits =
      new Flags<RankLimits>(this, "Limits on the ranks")
          .add("--fix-rank MODE=R,...", String.class, (all, r) -> Converters.rank(r, all::fixed))
          .help("Give a mode exactly this rank. A mode is a number from 0, or a name.")
          .add("--max-rank MODE=R,...", String.class, (all, r) -> Converters.rank(r, all::atMost))
          .help("Give a mode at most this rank.")
          .add("--whole MODE,...", String.class, RankLimits::whole)
          .help("Keep a mode whole, with no factor.");
  final MaskOptions mask = new MaskOptions(this);
  final Flag<Missing> missing =
      mask.option("--missing HOW", Missing.class)
          .help("For missing values: refuse (default), impute, zero, or keep (in a compact fit).");
  final Input input = new Input(this);
  final Flag<Path> out =
      option("--out FILE", Path.class).help("Save the fit: as .npz, or a compact one as .csz.");
  final Flag<Boolean> json = option("--json").help(JSON);
  final Flag<Path> completed =
      option("--completed FILE.npy", Path.class)
          .help("With --missing impute: save the tensor with its gaps filled.");

  FitCommand() {
    super(
        "fit INPUT [--budget B | --max-rre E | --max-bytes S | --shape AxBxC] [OPTIONS]",
        "Decompose a tensor: without its noise, within a budget, to an error, or at a shape.");
  }

  @Override
  public void run() {
    fit(null);
  }

  /** Does the command's work, on INPUT or on a tensor that Python hands in. */
  Fit fit(@Nullable Tensor given) {
    // A call that has several goals, or none for its file, is refused before any long work.
    long goals = Stream.of(budget, maxRre, maxBytes, shape).filter(Flag::isGiven).count();
    boolean isCompact = maxBytes.isGiven() || (compact.isGiven() && maxRre.isGiven());
    if (goals > 1 || (goals == 1 && denoise.isGiven() && !budget.isGiven())) {
      throw new BadInputException(
          "Give at most one of --budget, --max-rre, --max-bytes and --shape, and with --denoise only --budget.");
    } else if (!isCompact
        && (compact.isGiven() || out.all().stream().anyMatch(CompactFiles::isNamedSo))) {
      throw new BadInputException(
          "A compact .csz file needs its own goal: give --max-bytes S, or --max-rre E --compact.");
    } else if (completed.isGiven() && !missing.all().contains(Missing.IMPUTE)) {
      throw new BadInputException("--completed saves imputed values: add --missing impute.");
    }
    out.ifGiven(file -> checkEnding(file, isCompact ? ".csz" : ".npz"));
    completed.ifGiven(file -> checkEnding(file, ".npy"));
    List.of(out, completed).forEach(this::checkTarget);
    RankLimits ranks = limits.applyTo(RankLimits.none());
    Tensor x = input.read(given, this);
    Fitter plain = model.applyTo(CoreShape.on(x).limits(ranks));
    Fitter fitter = mask.applyTo(missing.applyTo(plain, Fitter::missing));
    Fit fit = pursue(fitter);
    out.ifGiven(file -> FitFiles.write(fit, file));
    completed.ifGiven(file -> TensorFiles.write(fitter.complete(fit), file));
    OptionalLong bytes = out.isGiven() ? OptionalLong.of(out.get().toFile().length()) : fit.bytes();
    FitAnswer answer = new FitAnswer(x, fit, bytes);
    if (json.isGiven()) {
      out().println(answer.json());
    } else {
      answer.print(this);
    }
    fit.notes().forEach(this::note);
    return fit;
  }

  private Fit pursue(Fitter fitter) {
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
