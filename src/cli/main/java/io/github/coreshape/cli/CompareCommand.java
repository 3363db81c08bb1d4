package io.github.coreshape.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Options;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.table.CsvFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.report.Experiment;
import io.github.coreshape.report.html.ComparePage;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;

@Command(
    name = "compare",
    description = "Run the solvers over a range of budgets, as in the paper's experiments.",
    customSynopsis = "coreshape compare INPUT --budgets FROM:TO:STEP [OPTIONS]")
final class CompareCommand extends Subcommand {

  @Option(
      names = "--budgets",
      paramLabel = "FROM:TO:STEP",
      required = true,
      description = "Such as 2000:40000:2000 or 1%%:5%%:1%%.")
  String budgets = "";

  @Option(
      names = "--solvers",
      paramLabel = "S",
      split = ",",
      description = "The solvers; by default the paper's five and auto.")
  Solver @Nullable [] solvers;

  @Option(names = "--epsilon", paramLabel = "E", description = EPSILON)
  double epsilon = PackingSolvers.DEFAULT_EPSILON;

  @Option(names = "--sweeps", paramLabel = "N", description = SWEEPS)
  Hooi hooi = Hooi.standard();

  @Option(names = "--out", paramLabel = "REPORT.html", description = "Save plots and table.")
  @Nullable Path out;

  @Option(names = "--csv", paramLabel = "FILE", description = "Save the table.")
  @Nullable Path csv;

  @Option(names = "--keep-outliers", description = KEEP_OUTLIERS)
  boolean keepOutliers;

  @Mixin(name = READING)
  Input input = new Input();

  @Override
  public void run() {
    List<Budget> range = Stream.of(budgets.split(":", -1)).map(Budget::parse).toList();
    Converters.require(range.size() == 3, budgets, "FROM:TO:STEP, such as 2000:40000:2000");
    Stream.of(out, csv).filter(Objects::nonNull).forEach(input::checkTarget);
    if (out != null
        && csv != null
        && out.toAbsolutePath().normalize().equals(csv.toAbsolutePath().normalize())) {
      throw new BadInputException("--out and --csv are both '%s': give two files.", out);
    }
    Tensor x = input.read(err());
    long[] counts = range.stream().mapToLong(budget -> budget.parameters(x.dims())).toArray();
    Experiment experiment =
        Experiment.on(x).budgets(counts[0], counts[1], counts[2]).epsilon(epsilon).hooi(hooi);
    experiment = solvers == null ? experiment : experiment.solvers(solvers);
    Table runs = (keepOutliers ? experiment.keepOutliers() : experiment).run();
    print(runs);
    if (csv != null) {
      CsvFiles.write(runs, csv);
    }
    if (out != null) {
      Options options = Options.DEFAULT.withEpsilon(epsilon).with(hooi);
      byte[] page = ComparePage.html(x, options, input.name, runs).getBytes(UTF_8);
      AtomicFiles.write(out, stream -> stream.write(page));
    }
  }

  private void print(Table runs) {
    err().println(runs.name());
    print("budget", "solver", "shape", "parameters", "RRE (squared)", "lower bound");
    for (Row run : runs) {
      print(
          Text.count(run.getLong("budget")),
          run.getString("solver"),
          run.getString("shape"),
          Text.count(run.getLong("parameters")),
          Text.number(run.getDouble("rre")),
          Text.lowerBound(run.getDouble("rre_lower_bound")));
    }
  }

  private void print(Object... cells) {
    out().printf("%10s  %-14s %-18s %10s  %-13s %s%n", cells);
  }
}
