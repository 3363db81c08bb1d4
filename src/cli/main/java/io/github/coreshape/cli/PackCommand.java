package io.github.coreshape.cli;

import io.github.coreshape.SpectraFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.PackingSolver;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

final class PackCommand extends Subcommand {
  final Flag<Path> file =
      parameter("SPECTRA.csv", Path.class).help("Columns mode, index and value.");
  final Flag<Budget> budget = required("--budget B", Budget.class).help(BUDGET);
  final Flag<Solver> solver =
      option("--solver S", Solver.class)
          .help("exact (default), ip, ptas, grid, greedy, bang-for-buck or brute-force.");
  final Flag<Double> epsilon = option("--epsilon E", Double.class).help(EPSILON);
  final Flag<Boolean> json = option("--json").help(JSON);
  final Flags<ReadOptions> text = Input.textFlags(this);

  PackCommand() {
    super(
        "pack SPECTRA.csv --budget B [OPTIONS]",
        "Choose a core shape from squared singular values alone.");
  }

  @Override
  public void run() {
    Solver asked = solver.orElse(Solver.EXACT);
    if (asked == Solver.RRE_GREEDY) {
      throw new BadInputException("The solver rre-greedy needs the tensor itself: use 'fit'.");
    }
    // With no tensor there is no true error, and the best that auto can do is the optimum.
    String name = (asked == Solver.AUTO ? Solver.EXACT : asked).toString();
    PackingSolver packer =
        PackingSolvers.named(name, epsilon.orElse(PackingSolvers.DEFAULT_EPSILON));
    SpectraFiles.Spectra spectra =
        SpectraFiles.read(file.get(), text.applyTo(Input.defaults(this)));
    long most = budget.get().parameters(Arrays.stream(spectra.dims()).reduce(1, ShapeSpace::times));
    long start = System.nanoTime();
    PackingResult result =
        packer.solve(PackingProblem.of(spectra.dims(), spectra.sequences(), most));
    double seconds = (System.nanoTime() - start) / 1e9;
    if (json.isGiven()) {
      Map<String, Object> keys = new LinkedHashMap<>();
      keys.put("dims", spectra.dims());
      keys.put("shape", result.shape().ranks());
      keys.put("parameters", result.cost());
      keys.put("objective", result.objective());
      keys.put("guarantee", result.guarantee().ratio());
      keys.put("solver", name);
      keys.put("seconds", seconds);
      out().println(JsonText.of(keys));
    } else {
      line("dims", Text.dims(spectra.dims()));
      line("shape", result.shape());
      line("parameters", Text.count(result.cost()) + " of " + Text.count(most) + " allowed");
      line("objective", result.objective());
      line("guarantee", result.guarantee());
      line("solver", String.format(Locale.ROOT, "%s, %.3f s", name, seconds));
    }
  }
}
