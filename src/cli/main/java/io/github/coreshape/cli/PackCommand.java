package io.github.coreshape.cli;

import io.github.coreshape.SpectraFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.PackingSolver;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "pack", description = "Choose a core shape from squared singular values alone.")
final class PackCommand extends Subcommand {
  @Parameters(paramLabel = "SPECTRA.csv", description = "Columns mode, index and value.")
  Path file = Path.of("");

  @Option(names = "--budget", paramLabel = "B", required = true, description = BUDGET)
  Budget budget = Budget.of(1);

  @Option(
      names = "--solver",
      paramLabel = "S",
      description = "exact (default), ip, ptas, grid, greedy, bang-for-buck or brute-force.")
  Solver solver = Solver.EXACT;

  @Option(names = "--epsilon", paramLabel = "E", description = EPSILON)
  double epsilon = PackingSolvers.DEFAULT_EPSILON;

  @Option(names = "--json", description = JSON)
  boolean json;

  @Mixin(name = READING)
  Flags<ReadOptions> text = Input.textFlags();

  @Override
  public void run() {
    if (solver == Solver.RRE_GREEDY) {
      throw new BadInputException("The solver rre-greedy needs the tensor itself: use 'fit'.");
    }
    // With no tensor there is no true error, and the best that auto can do is the optimum.
    String name = (solver == Solver.AUTO ? Solver.EXACT : solver).toString();
    PackingSolver packer = PackingSolvers.named(name, epsilon);
    SpectraFiles.Spectra spectra = SpectraFiles.read(file, text.applyTo(Input.defaults(err())));
    long most = budget.parameters(Arrays.stream(spectra.dims()).reduce(1, ShapeSpace::times));
    long start = System.nanoTime();
    PackingResult result =
        packer.solve(PackingProblem.of(spectra.dims(), spectra.sequences(), most));
    double seconds = (System.nanoTime() - start) / 1e9;
    new Printout()
        .key("dims", spectra.dims())
        .key("shape", result.shape().ranks())
        .key("parameters", result.cost())
        .key("objective", result.objective())
        .key("guarantee", result.guarantee().ratio())
        .key("solver", name)
        .key("seconds", seconds)
        .line("dims", Text.dims(spectra.dims()))
        .line("shape", result.shape())
        .line("parameters", Text.count(result.cost()) + " of " + Text.count(most) + " allowed")
        .line("objective", result.objective())
        .line("guarantee", result.guarantee())
        .line("solver", String.format(Locale.ROOT, "%s, %.3f s", name, seconds))
        .print(out(), json);
  }
}
