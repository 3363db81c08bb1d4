package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.ratio;
import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import io.github.coreshape.CoreShape;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.nonnegative.Planted;
import io.github.coreshape.packing.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** The suites on non-negative fits: beside TensorLy, on planted parts, and with ranks to choose. */
final class NonNegativeSuites {
  private static final String PYTHON = System.getProperty("coreshape.python");
  private static final Path PEER = Bench.ROOT.resolve("src/bench/main/python/hals_tucker.py");
  private static final int DRAWS = 50;

  private NonNegativeSuites() {}

  private static Path file(String name) throws IOException {
    if (!name.equals("photograph")) {
      return Bench.file(name);
    }
    Path file =
        Files.createDirectories(Bench.ROOT.resolve("target/bench")).resolve("photograph.npy");
    TensorFiles.write(TensorFiles.read(Bench.output(PYTHON, PEER)), file);
    return file;
  }

  static void besideTensorLy() throws IOException {
    table(
        "Non-negative fits at a shape",
        "tensor",
        "shape",
        "free RRE",
        "RRE",
        "TensorLy's",
        "s",
        "s, no bound",
        "TensorLy s",
        "speed-up",
        "no bound");
    for (String task :
        List.of(
            "indian-pines 8x8x4 30x30x8",
            "kinetic 3x3x3x3 8x5x5x6",
            "photograph 15x15x3 50x50x3",
            "fmri 8x8x4x2 20x20x10x2")) {
      List<String> words = List.of(task.split(" "));
      Path file = file(words.get(0));
      for (String shape : words.subList(1, words.size())) {
        String[] peer = Bench.output(PYTHON, PEER, file, shape).split(" ", -1);
        try (Runner runner = Runner.ours(file, 0)) {
          Measure first = runner.warm("non-negative", shape);
          List<List<Measure>> runs =
              Runner.inTurn(
                  3,
                  List.of(
                      () -> runner.run("non-negative", shape),
                      () -> runner.run("-non-negative", shape)));
          double ours = Runner.median(runs.get(0));
          double unbounded = Runner.median(runs.get(1));
          row(
              words.get(0),
              shape,
              Text.number(runner.run("-auto", shape).rre()),
              Text.number(first.rre()),
              Text.number(Double.parseDouble(peer[1])),
              seconds(ours),
              seconds(unbounded),
              seconds(Double.parseDouble(peer[0])),
              ratio(Double.parseDouble(peer[0]) / ours),
              ratio(Double.parseDouble(peer[0]) / unbounded));
        }
      }
    }
  }

  static void parts() throws IOException {
    table(
        "Planted parts in 60x50x40, " + DRAWS + " draws",
        "shape",
        "rows",
        "noise, as RRE",
        "draws with every cosine over 0.99",
        "least cosine");
    for (Shape shape : List.of(Shape.of(4, 4, 4), Shape.of(7, 6, 5))) {
      for (boolean anchors : List.of(true, false)) {
        for (double noise : List.of(0.0, 0.01)) {
          double[] matches = new double[DRAWS];
          for (int seed = 0; seed < DRAWS; seed++) {
            Planted planted =
                Planted.draw(new Random(seed), new long[] {60, 50, 40}, shape, anchors, noise);
            matches[seed] =
                planted.match(CoreShape.on(planted.x()).nonNegative().withoutBound().fit(shape));
          }
          row(
              shape,
              anchors ? "one pure row for each part" : "each a mix of two parts",
              noise,
              Arrays.stream(matches).filter(match -> match > 0.99).count(),
              Text.lowerBound(Arrays.stream(matches).min().orElseThrow()));
        }
      }
    }
    table(
        "Ranks chosen by the non-negative error",
        "tensor",
        "goal",
        "free shape",
        "non-negative RRE there",
        "chosen shape",
        "numbers",
        "RRE",
        "s");
    for (String task :
        List.of(
            "indian-pines 20000 0.003",
            "kinetic 1000 0.001",
            "photograph 50000 0.04",
            "fmri 30000 0.02")) {
      List<String> words = List.of(task.split(" "));
      try (Runner runner = Runner.ours(file(words.get(0)), 0)) {
        for (String goal : words.subList(1, words.size())) {
          String free = runner.run("-auto", goal).shape();
          Measure there = runner.run("non-negative", free);
          Measure chosen = runner.run("non-negative", goal);
          row(
              words.get(0),
              goal,
              free,
              Text.number(there.rre()),
              chosen.shape(),
              Text.count(chosen.parameters()),
              Text.number(chosen.rre()),
              seconds(chosen.seconds()));
        }
      }
    }
  }
}
