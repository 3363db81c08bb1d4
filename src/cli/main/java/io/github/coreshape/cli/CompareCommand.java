package io.github.coreshape.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.table.CsvFiles;
import io.github.coreshape.packing.Budget;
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
  final Flags<Experiment> settings =
      new Flags<Experiment>(this, "")
          .add("--solvers S", Solver[].class, Experiment::solvers)
          .help("The solvers; by default the paper's five and auto.")
          .add("--epsilon E", Double.class, Experiment::epsilon)
          .help(EPSILON)
          .add("--sweeps N", Integer.class, (runs, n) -> runs.hooi(new Hooi(n, 0)))
          .help(SWEEPS)
          .add("--keep-outliers", Experiment::keepOutliers)
          .help(KEEP_OUTLIERS);
  final Flag<Path> out = option("--out REPORT.html", Path.class).help("Save plots and table.");
  final Flag<Path> csv = option("--csv FILE", Path.class).help("Save the table.");
  final Input input = new Input(this);

  CompareCommand() {
    super(
        "compare INPUT --budgets FROM:TO:STEP [OPTIONS]",
        "Run the solvers over a range of budgets, as in the paper's experiments.");
  }

  @Override
  public void run() {
    List<Budget> range = Stream.of(budgets.get().split(":", -1)).map(Budget::parse).toList();
    Converters.require(range.size() == 3, budgets.get(), "FROM:TO:STEP, such as 2000:40000:2000");
    List.of(out, csv).forEach(this::checkTarget);
    Tensor x = input.read(null, this);
    long[] counts = range.stream().mapToLong(budget -> budget.parameters(x.dims())).toArray();
    Table runs = settings.applyTo(Experiment.on(x)).budgets(counts[0], counts[1], counts[2]).run();
    Table brief =
        runs.selectColumns("budget", "solver", "shape", "parameters", "rre", "rre_lower_bound");
    brief.column("rre").setName("RRE (squared)");
    brief.column("rre_lower_bound").setName("lower bound");
    runs.name().lines().map(Text::printable).forEach(err()::println);
    out().println(TableCard.text(brief));
    csv.ifGiven(file -> CsvFiles.write(runs, file));
    if (out.isGiven()) {
      byte[] page = ComparePage.html(x, input.name.get(), runs).getBytes(UTF_8);
      AtomicFiles.write(out.get(), stream -> stream.write(page));
    }
  }
}
