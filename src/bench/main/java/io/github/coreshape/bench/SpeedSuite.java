package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.megabytes;
import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Our fits and the peers' at our shape, in turn, beside the least time that the products allow. */
final class SpeedSuite {
  static final int BUDGET = 100_000;

  static final List<String> TENSORS =
      List.of(
          "indian-pines",
          "ch2",
          "inia19-t1-brain",
          "ch2better",
          "256x256x14x20",
          "1024x1344x33",
          "1084x2033x96",
          "7200x128x128x3");

  private static final List<String> OURS =
      List.of("`auto`", "`auto`, no bound", "given shape, no bound", "`--max-rre`");

  /**
   * Operations a second of BLAS in double and in single precision, and bytes a second of memory.
   */
  private final double[] rates;

  SpeedSuite() throws IOException {
    rates =
        Stream.of(Bench.output(Bench.peers("rates").toArray()).split(" ", -1))
            .mapToDouble(Double::parseDouble)
            .toArray();
    System.out.printf(
        Locale.ROOT,
        "%nBLAS: %.0f and %.0f GFLOP/s in double and single precision; memory: %.0f GB/s%n",
        rates[0] / 1e9,
        rates[1] / 1e9,
        rates[2] / 1e9);
  }

  void run(String name) throws IOException {
    Path file = Bench.file(name);
    long[] dims = Bench.dims(file);
    boolean large = Files.size(file) > 1e9;
    List<String> peers = new ArrayList<>(List.of("numpy", "pyttb"));
    if (!large) {
      peers.addAll(List.of("pyttb-defaults", "tensorly"));
    }
    if (dims.length == 3 && System.getenv("CORESHAPE_REFERENCE") != null) {
      peers.add("sketch");
    }
    try (Runner ours = Runner.ours(file, 0);
        Runner byRows = Runner.peer(file);
        Runner byColumns = Runner.peer(file)) {
      Measure auto = ours.warm("auto", BUDGET);
      double maxRre = auto.rre() * 1.0001;
      ours.warm("auto", maxRre);
      ours.warm("-auto", auto.shape());
      List<Supplier<Measure>> tasks =
          new ArrayList<>(
              List.of(
                  () -> ours.run("auto", BUDGET),
                  () -> ours.run("-auto", BUDGET),
                  () -> ours.run("-auto", auto.shape()),
                  () -> ours.run("auto", maxRre)));
      for (String peer : peers) {
        tasks.add(
            () ->
                (peer.startsWith("pyttb") ? byColumns : byRows)
                    .run(peer, auto.shape() + ":" + auto.rre()));
      }
      List<List<Measure>> runs = Runner.inTurn(large ? 3 : 5, tasks);
      table(
          name + ": shape " + auto.shape() + ", RRE " + Text.number(auto.rre()),
          "fit",
          "s",
          "limit, s",
          "MB",
          "RRE over ours",
          "over `auto`",
          "over no bound",
          "over given shape");
      for (int task = 0; task < runs.size(); task++) {
        List<Measure> its = runs.get(task);
        boolean peer = task >= OURS.size();
        row(
            peer
                ? peers.get(task - OURS.size()) + " (" + its.get(0).setting() + ")"
                : OURS.get(task),
            seconds(Runner.median(its)),
            seconds(limit(file, dims, Shape.parse(auto.shape()), task == 0 || task == 3)),
            megabytes(its.stream().mapToLong(Measure::peakBytes).max().orElseThrow()),
            String.format(Locale.ROOT, "%.4f", its.get(0).rre() / auto.rre()),
            task >= 3 ? Runner.ratios(its, runs.get(0)) : "",
            peer ? Runner.ratios(its, runs.get(1)) : "",
            peer ? Runner.ratios(its, runs.get(2)) : "");
      }
    }
  }

  /**
   * A fit needs one product of X with each of two factors. Its bound needs, for a mode that is cut
   * to under half, a Gram matrix in single precision and a product.
   */
  private double limit(Path file, long[] dims, Shape shape, boolean bound) throws IOException {
    double entries = (double) Dims.size(dims);
    double read = Files.size(file) / rates[2];
    double limit =
        shape.ranks().stream()
            .sorted()
            .limit(2)
            .mapToDouble(rank -> Math.max(read, 2 * rank * entries / rates[0]))
            .sum();
    if (bound) {
      limit +=
          IntStream.range(0, dims.length)
              .filter(mode -> 2L * shape.rank(mode) < dims[mode])
              .mapToDouble(
                  mode ->
                      Math.max(read, dims[mode] * entries / rates[1])
                          + Math.max(read, 2 * shape.rank(mode) * entries / rates[0]))
              .min()
              .orElse(0);
    }
    return limit;
  }
}
