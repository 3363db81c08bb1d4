package io.github.coreshape.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.table.CsvFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.report.Experiment;
import io.github.coreshape.report.html.ComparePage;
import io.github.coreshape.report.html.TableCard;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import tech.tablesaw.api.Table;

final class CompareCommand extends Subcommand {
  final Flag<String> budgets =
      required("--budgets FROM:TO:STEP", String.class)
          .help("Such as 2000:40000:2000 or 1%%:5%%:1%%.");
  final Flag<Solver[]> solvers =
      option("--solvers S", Solver[].class)
          .help("The solvers; by default the paper's five and auto.");
  final Flag<Double> epsilon = option("--epsilon E", Double.class).help(EPSILON);
  final Flag<Hooi> sweeps = option("--sweeps N", Hooi.class).help(SWEEPS);
  final Flag<Path> out = option("--out REPORT.html", Path.class).help("Save plots and table.");
  final Flag<Path> csv = option("--csv FILE", Path.class).help("Save the table.");
  final Flag<Boolean> keepOutliers = option("--keep-outliers").help(KEEP_OUTLIERS);
  final Input input = new Input(this);

  CompareCommand() {
    super(
        "compare INPUT --budgets FROM:TO:STEP [OPTIONS]",
        "Run the solvers over a range of budgets, as in the paper's experiments.");
  }

  @Override
  void run() {
    List<Budget> range = Stream.of(budgets.get().split(":", -1)).map(Budget::parse).toList();
    Converters.require(range.size() == 3, budgets.get(), "FROM:TO:STEP, such as 2000:40000:2000");
    List.of(out, csv).forEach(this::checkTarget);
    Tensor x = input.read(null, err());
    long[] counts = range.stream().mapToLong(budget -> budget.parameters(x.dims())).toArray();
    double accuracy = epsilon.orElse(PackingSolvers.DEFAULT_EPSILON);
    Hooi hooi = sweeps.orElse(Hooi.standard());
    Experiment experiment = solvers.applyTo(Experiment.on(x), Experiment::solvers);
    experiment = experiment.budgets(counts[0], counts[1], counts[2]).epsilon(accuracy).hooi(hooi);
    Table runs = (keepOutliers.isGiven() ? experiment.keepOutliers() : experiment).run();
    print(runs);
    csv.ifGiven(file -> CsvFiles.write(runs, file));
    if (out.isGiven()) {
      byte[] page = ComparePage.html(x, hooi, accuracy, input.name.get(), runs).getBytes(UTF_8);
      AtomicFiles.write(out.get(), stream -> stream.write(page));
    }
  }

  private void print(Table runs) {
    Table brief =
        runs.selectColumns("budget", "solver", "shape", "parameters", "rre", "rre_lower_bound");
    brief.column("rre").setName("RRE (squared)");
    brief.column("rre_lower_bound").setName("lower bound");
    err().println(runs.name());
    out().println(TableCard.text(brief));
  }
}
