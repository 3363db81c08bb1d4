package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.file;
import static io.github.coreshape.bench.Bench.megabytes;
import static io.github.coreshape.bench.Bench.ours;
import static io.github.coreshape.bench.Bench.peer;
import static io.github.coreshape.bench.Bench.ratio;
import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.rreRatio;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import io.github.coreshape.base.Text;
import io.github.coreshape.fit.tucker.PaperPipeline;
import io.github.coreshape.io.Samples;
import io.github.coreshape.io.TensorFiles;
import io.github.coreshape.packing.PackingBenchmark;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.tensor.GramBenchmark;
import io.github.coreshape.tensor.Tensor;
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
 * name suites, and tensors for the suite {@code speed}; with none, all are run. It needs Linux.
 */
public final class Benchmarks {
  private static final int BUDGET = 100_000;
  private static final List<String> TENSORS =
      List.of("indian-pines", "256x256x14x20", "1024x1344x33", "1084x2033x96", "7200x128x128x3");

  private interface Suite {
    void run() throws IOException;
  }

  private Benchmarks() {}

  public static void main(String[] args) throws IOException {
    List<String> tensors = Stream.of(args).filter(TENSORS::contains).toList();
    Map<String, Suite> suites = new LinkedHashMap<>();
    suites.put("speed", () -> speed(tensors.isEmpty() ? TENSORS : tensors));
    suites.put("kernels", Benchmarks::kernels);
    suites.put("scaling", Benchmarks::scaling);
    suites.put("start", Benchmarks::start);
    suites.put("streaming", Benchmarks::streaming);
    suites.put("greedy", Benchmarks::greedy);
    suites.put("size", Benchmarks::size);
    suites.put("trees", Benchmarks::trees);
    suites.put("packing", Benchmarks::packing);
    List<String> chosen = Stream.of(args).filter(word -> !TENSORS.contains(word)).toList();
    if (!suites.keySet().containsAll(chosen)) {
      System.err.println("Name some of the suites " + suites.keySet() + " and tensors " + TENSORS);
      System.exit(2);
    }
    System.out.printf(
        "%d cores, Java %s; %s%n",
        Runtime.getRuntime().availableProcessors(), Runtime.version(), Bench.python("versions"));
    for (String suite : chosen.isEmpty() ? suites.keySet() : chosen) {
      suites.get(suite).run();
    }
  }

  private static void speed(List<String> tensors) throws IOException {
    for (String name : tensors) {
      Path file = file(name);
      Measure shape = ours("shape", file, BUDGET);
      Measure auto = ours("auto", file, BUDGET);
      Measure truncation = ours("st-hosvd", file, auto.shape());
      table(
          String.format(
              "%s: %s MB, shape %s, RRE %s",
              name, megabytes(Files.size(file)), auto.shape(), Text.number(auto.rre())),
          "task",
          "peer",
          "our s",
          "peer s",
          "speed-up",
          "our MB",
          "peer MB",
          "RRE ratio");
      // The two slowest peers would take many minutes on the two largest tensors.
      boolean small = Files.size(file) < 1e9;
      if (small) {
        beside("choose the shape", shape, "NumPy SVD", peer("numpy_svd", file, ""));
      }
      beside("choose the shape", shape, "NumPy Gram, `eigh`", peer("numpy_gram", file, ""));
      if (small) {
        beside("`auto` fit", auto, "TensorLy", peer("tensorly_tucker", file, auto.shape()));
      }
      beside("`auto` fit", auto, "pyttb `hosvd`, ALS", peer("pyttb_als", file, auto.shape()));
      beside("`auto` fit", auto, "our `exact` fit", ours("exact", file, BUDGET));
      beside("ST-HOSVD", truncation, "pyttb `hosvd`", peer("pyttb_hosvd", file, auto.shape()));
    }
  }

  private static void beside(String task, Measure ours, String name, Measure peer) {
    row(
        task,
        name,
        seconds(ours.seconds()),
        seconds(peer.seconds()),
        ratio(peer.seconds() / ours.seconds()),
        megabytes(ours.peakBytes()),
        megabytes(peer.peakBytes()),
        peer.rre() == 0 ? "" : rreRatio(ours, peer));
  }

  private static void kernels() throws IOException {
    table("Gram kernels", "tensor", "mode", "our s", "plain `dsyrk` s", "share of its rate");
    for (String name : TENSORS.subList(1, 4)) {
      try (Tensor x = TensorFiles.read(file(name))) {
        for (int mode = 0; mode < 2; mode++) {
          double[] times = GramBenchmark.oursAndPlain(x, mode);
          String share = Math.round(100 * times[1] / times[0]) + "%";
          row(name, mode, seconds(times[0]), seconds(times[1]), share);
        }
      }
    }
  }

  private static void scaling() throws IOException {
    table("Ten times the entries", "from", "to", "s before", "s after", "ratio");
    String[][] pairs = {
      {"256x256x14x20", "2560x256x14x20"},
      {"256x256x14x20", "256x256x14x200"},
      {"1024x1344x33", "10240x1344x33"},
      {"1024x1344x33", "1024x1344x330"}
    };
    for (String[] pair : pairs) {
      double before = ours("auto", file(pair[0]), BUDGET).seconds();
      double after = ours("auto", file(pair[1]), BUDGET).seconds();
      Files.delete(file(pair[1]));
      row(pair[0], pair[1], seconds(before), seconds(after), ratio(after / before));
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
    String name = "900x910x920";
    Path file = file(name);
    table(
        name + ": " + megabytes(Files.size(file)) + " MB, read and fitted once",
        "memory",
        "s",
        "peak MB",
        "shape",
        "RRE");
    for (long limit : new long[] {0, 1 << 30}) {
      Measure fit = ours("once", file, BUDGET, limit);
      row(
          limit == 0 ? "all" : "`--memory 1g`",
          seconds(fit.seconds()),
          megabytes(fit.peakBytes()),
          fit.shape(),
          String.format(Locale.ROOT, "%.7f", fit.rre()));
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
      PaperPipeline fitter =
          new PaperPipeline(Samples.named(name), RankLimits.none(), Hooi.standard(), 20 * step);
      DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
      for (long budget = step; budget <= 20 * step; budget += step) {
        ratios.accept(
            fitter.run(Solver.AUTO, 0.25, budget).fit().rre()
                / fitter.run(Solver.RRE_GREEDY, 0.25, budget).fit().rre());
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
        Measure ours = ours("max-rre", file(name), rre);
        Measure pyttb = peer("pyttb_max_rre", file(name), rre);
        double fraction = (double) ours.parameters() / Samples.named(name).size();
        row(
            name,
            rre,
            sizeAndError(ours),
            sizeAndError(pyttb),
            sizeAndError(ours("max-rre", file(name), pyttb.rre())),
            sizeAndError(peer("tensorly_fraction", file(name), fraction)));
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

  private static void packing() throws IOException {
    System.out.println("\n### Packing solvers\n");
    PackingBenchmark.main(
        Stream.ofNullable(System.getenv("CORESHAPE_REFERENCE")).toArray(String[]::new));
  }
}
