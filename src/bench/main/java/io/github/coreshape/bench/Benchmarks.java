package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.file;
import static io.github.coreshape.bench.Bench.megabytes;
import static io.github.coreshape.bench.Bench.ratio;
import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import io.github.coreshape.Samples;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.tucker.TimedSolvers;
import io.github.coreshape.packing.PackingBenchmark;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Runs coreshape and its peers in turn on the same files, and prints Markdown tables. The arguments
 * name suites, and tensors and peers for the suite {@code speed}; with none, all are run. It needs
 * Linux.
 */
public final class Benchmarks {

  private interface Suite {
    void run() throws IOException;
  }

  private Benchmarks() {}

  public static void main(String[] args) throws IOException {
    Map<String, Suite> suites = new LinkedHashMap<>();
    suites.put(
        "speed", () -> speed(named(args, SpeedSuite.TENSORS), named(args, SpeedSuite.PEERS)));
    suites.put("bound", GapSuite::run);
    suites.put("kernels", Benchmarks::kernels);
    suites.put("scaling", Benchmarks::scaling);
    suites.put("start", Benchmarks::start);
    suites.put("streaming", Benchmarks::streaming);
    suites.put("greedy", Benchmarks::greedy);
    suites.put("size", Benchmarks::size);
    suites.put("trees", Benchmarks::trees);
    suites.put("bytes", ByteSuites::sizes);
    suites.put("compact", ByteSuites::times);
    suites.put("missing", MissingBench::besideTensorLy);
    suites.put("guesses", MissingBench::guesses);
    suites.put("noise", () -> noise("planted", "real"));
    suites.put("noise-speed", () -> noise("speed"));
    suites.put("many", () -> script("many_bench.py", "speed"));
    suites.put("sparse", Benchmarks::sparse);
    suites.put("non-negative", NonNegativeSuites::besideTensorLy);
    suites.put("parts", NonNegativeSuites::parts);
    suites.put("python", DoorSuite::run);
    suites.put("cp", CpSuites::speed);
    suites.put("components", CpSuites::components);
    suites.put("packing", Benchmarks::packing);
    List<String> chosen =
        Stream.of(args)
            .filter(word -> !SpeedSuite.TENSORS.contains(word) && !SpeedSuite.PEERS.contains(word))
            .toList();
    if (!suites.keySet().containsAll(chosen)) {
      System.err.println(
          "Name some of the suites "
              + suites.keySet()
              + ", tensors "
              + SpeedSuite.TENSORS
              + " and peers "
              + SpeedSuite.PEERS);
      System.exit(2);
    }
    System.out.printf(
        "%d cores, Java %s; %s%n",
        Runtime.getRuntime().availableProcessors(),
        Runtime.version(),
        Bench.output(Bench.peers("versions").toArray()));
    for (String suite : chosen.isEmpty() ? suites.keySet() : chosen) {
      suites.get(suite).run();
    }
  }

  /** Returns the choices that the arguments name, or all if they name none. */
  private static List<String> named(String[] args, List<String> choices) {
    List<String> named = Stream.of(args).filter(choices::contains).toList();
    return named.isEmpty() ? choices : named;
  }

  private static void speed(List<String> tensors, List<String> peers) throws IOException {
    for (String name : tensors) {
      SpeedSuite.run(name, peers);
    }
  }

  private static Measure ours(String task, Path file, Object goal) throws IOException {
    try (Runner runner = Runner.ours(file, 0)) {
      return runner.warm(task, goal);
    }
  }

  private static Measure peer(String task, Path file, Object argument) throws IOException {
    try (Runner runner = Runner.peer(file)) {
      return runner.run(task, argument);
    }
  }

  private static void kernels() throws IOException {
    table(
        "256x256x14x20: Gram matrix and product, at shares of plain BLAS's rate",
        "OpenBLAS kernels",
        "mode 0",
        "mode 1",
        "mode 2",
        "mode 3");
    List<Object> command = Bench.java(Kernels.class, file("256x256x14x20"));
    row("this machine's", Bench.output(command.toArray()));
    command.addAll(0, List.of("env", "OPENBLAS_CORETYPE=Haswell"));
    row("Haswell", Bench.output(command.toArray()));
  }

  private static void scaling() throws IOException {
    table("Ten times the entries", "256x256x14x20 to", "s before", "s after", "ratio");
    try (Runner before = Runner.ours(file("256x256x14x20"), 0)) {
      before.warm("auto", SpeedSuite.BUDGET);
      for (String name :
          List.of("2560x256x14x20", "256x2560x14x20", "256x256x140x20", "256x256x14x200")) {
        try (Runner after = Runner.ours(file(name), 0)) {
          after.warm("auto", SpeedSuite.BUDGET);
          List<List<Measure>> runs =
              Runner.inTurn(
                  3,
                  List.of(
                      () -> before.run("auto", SpeedSuite.BUDGET),
                      () -> after.run("auto", SpeedSuite.BUDGET)));
          row(
              name,
              seconds(Runner.median(runs.get(0))),
              seconds(Runner.median(runs.get(1))),
              Runner.ratios(runs.get(1), runs.get(0)));
        }
        Files.delete(file(name));
      }
    }
  }

  private static void start() throws IOException {
    table("Whole processes", "command", "s, median of 5 after a first run");
    Path launcher = Bench.ROOT.resolve("coreshape");
    process(
        "`coreshape fit sample:covid --budget 3000`",
        launcher,
        "fit",
        "sample:covid",
        "--budget",
        3000);
    process("`coreshape --help`", launcher, "--help");
    process(
        "Python: load the same file, TensorLy `tucker` at that shape",
        System.getProperty("coreshape.python"),
        "-c",
        "import sys, numpy, tensorly.decomposition as d; d.tucker(numpy.load(sys.argv[1]), [6, 6, 7])",
        file("covid"));
  }

  private static void process(String name, Object... command) throws IOException {
    double[] times = new double[6];
    for (int run = 0; run < times.length; run++) {
      long start = System.nanoTime();
      Bench.output(command);
      times[run] = (System.nanoTime() - start) / 1e9;
    }
    Arrays.sort(times, 1, times.length);
    row(name, seconds(times[3]));
  }

  private static void streaming() throws IOException {
    String name = "600x610x620";
    Path file = file(name);
    table(
        name + ": " + megabytes(Files.size(file)) + " MB, fitted once",
        "memory",
        "bound",
        "s",
        "reads of the file",
        "peak MB",
        "shape",
        "RRE");
    for (long limit : new long[] {0, 1 << 28}) {
      for (String task : List.of("auto", "-auto")) {
        try (Runner runner = Runner.ours(file, limit)) {
          Measure fit = runner.run(task, SpeedSuite.BUDGET);
          row(
              limit == 0 ? "all" : "`--memory 256m`",
              task.equals("auto") ? "yes" : "no",
              seconds(fit.seconds()),
              limit == 0 ? "" : fit.setting(),
              megabytes(fit.peakBytes()),
              fit.shape(),
              String.format(Locale.ROOT, "%.6f", fit.rre()));
        }
      }
    }
    Files.delete(file);
  }

  private static void greedy() throws IOException {
    table(
        "`auto` against `rre-greedy`",
        "tensor",
        "budgets",
        "RRE ratio, least to most",
        "`auto` s",
        "`rre-greedy` s",
        "speed-up");
    for (String name : List.of("kinetic", "indian-pines")) {
      long step = name.equals("kinetic") ? 300 : 2_000;
      TimedSolvers fitter = new TimedSolvers(Samples.named(name), Hooi.standard(), 20 * step);
      DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
      for (long budget = step; budget <= 20 * step; budget += step) {
        ratios.accept(
            fitter.run(Solver.AUTO, 0.25, budget).rre()
                / fitter.run(Solver.RRE_GREEDY, 0.25, budget).rre());
      }
      double auto = ours("auto", file(name), 20 * step).seconds();
      double greedy = ours("rre-greedy", file(name), 20 * step).seconds();
      row(
          name,
          step + ":" + 20 * step + ":" + step,
          String.format(Locale.ROOT, "%.4f to %.4f", ratios.getMin(), ratios.getMax()),
          seconds(auto),
          seconds(greedy),
          ratio(greedy / auto));
    }
  }

  private static void size() throws IOException {
    table(
        "Parameters (and RRE) for an error",
        "sample",
        "asked RRE",
        "`--max-rre`",
        "pyttb `hosvd`",
        "`--max-rre` at pyttb's RRE",
        "TensorLy at our size");
    Map<String, List<Double>> errors =
        Map.of(
            "indian-pines", List.of(0.003, 0.001),
            "kinetic", List.of(0.003, 0.001),
            "covid", List.of(0.2, 0.05),
            "fmri", List.of(0.03, 0.01));
    for (String name : Samples.names()) {
      for (double rre : errors.get(name)) {
        Measure ours = ours("auto", file(name), rre);
        Measure pyttb = peer("pyttb-tol", file(name), rre);
        double fraction = (double) ours.parameters() / Samples.named(name).size();
        row(
            name,
            rre,
            sizeAndError(ours),
            sizeAndError(pyttb),
            sizeAndError(ours("auto", file(name), pyttb.rre())),
            sizeAndError(peer("tensorly-share", file(name), fraction)));
      }
    }
  }

  private static String sizeAndError(Measure measure) {
    return Text.count(measure.parameters()) + " (" + Text.number(measure.rre()) + ")";
  }

  private static void trees() throws IOException {
    table("A 4x4x…x4 tensor of order 10", "budget", "`tt` s", "`ht` s", "`tucker` s");
    Path file = file("4x4x4x4x4x4x4x4x4x4");
    for (int budget : new int[] {1_000, 10_000, 100_000}) {
      row(
          Text.count(budget),
          seconds(ours("tt", file, budget).seconds()),
          seconds(ours("ht", file, budget).seconds()),
          seconds(ours("auto", file, budget).seconds()));
    }
  }

  private static void sparse() throws IOException {
    script("sparse_bench.py", "flights");
    script("sparse_bench.py", "growth");
    script("sparse_bench.py", "dense");
  }

  private static void noise(String... tasks) throws IOException {
    file("indian-pines");
    file("ch2");
    for (String task : tasks) {
      List<Object> command = Bench.java(NoiseWorker.class);
      Path script = Bench.ROOT.resolve("src/bench/main/python/noise_bench.py");
      command.addAll(0, List.of(System.getProperty("coreshape.python"), script, task));
      System.out.println("\n" + Bench.output(command.toArray()));
    }
  }

  private static void script(String name, String task) throws IOException {
    System.out.println(
        "\n"
            + Bench.output(
                System.getProperty("coreshape.python"),
                Bench.ROOT.resolve("src/bench/main/python").resolve(name),
                task,
                Bench.ROOT.resolve("coreshape")));
  }

  private static void packing() throws IOException {
    System.out.println("\n### Packing solvers\n");
    PackingBenchmark.main(
        Stream.ofNullable(System.getenv("CORESHAPE_REFERENCE")).toArray(String[]::new));
  }
}
