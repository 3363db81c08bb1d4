package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.ratio;
import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.ByteBudget;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The suites on compact fits: their sizes beside SPERR's and SZ3's, and their times. */
final class ByteSuites {
  /** Where Debian's package mricron-data puts it. */
  private static final Path CH2 = Path.of("/usr/share/mricron/templates/ch2.nii.gz");

  private record Task(String name, double rre) {
    Tensor tensor() {
      return name.equals("ch2") ? TensorFiles.read(CH2) : Samples.named(name);
    }
  }

  private ByteSuites() {}

  private static List<Task> tasks() {
    return List.of(
            new Task("indian-pines", 0.001),
            new Task("indian-pines", 0.0001),
            new Task("kinetic", 0.002),
            new Task("kinetic", 0.0005),
            new Task("fmri", 0.01),
            new Task("fmri", 0.001),
            new Task("ch2", 0.01),
            new Task("ch2", 0.001))
        .stream()
        .filter(task -> !task.name.equals("ch2") || Files.exists(CH2))
        .toList();
  }

  private static Path scratch(String name) throws IOException {
    return Files.createDirectories(Bench.ROOT.resolve("target/bench")).resolve(name);
  }

  private static long saved(Fit fit, String name) throws IOException {
    FitFiles.write(fit, scratch(name));
    return Files.size(scratch(name));
  }

  static void sizes() throws IOException {
    table(
        "bytes at equal error",
        "tensor",
        "RRE",
        "input",
        "`.npz`",
        "`.csz`",
        "SPERR",
        "SZ3",
        "SPERR s",
        "SZ3 s");
    for (Task task : tasks()) {
      try (Tensor x = task.tensor()) {
        TensorFiles.write(x, scratch("bytes.npy"));
        JsonNode peers =
            new ObjectMapper()
                .readTree(
                    Bench.output(
                        System.getProperty("coreshape.python"),
                        Bench.ROOT.resolve("src/bench/main/python/compressors.py"),
                        scratch("bytes.npy"),
                        task.rre));
        row(
            task.name,
            Text.number(task.rre),
            Text.count(x.size() * x.type().bytes()),
            Text.count(saved(CoreShape.fitMaxRre(x, task.rre), "bytes.npz")),
            Text.count(saved(CoreShape.fitCompact(x, task.rre), "bytes.csz")),
            Text.count(peers.at("/sperr/bytes").longValue()),
            Text.count(peers.at("/sz3/bytes").longValue()),
            seconds(peers.at("/sperr/seconds").doubleValue()),
            seconds(peers.at("/sz3/seconds").doubleValue()));
      }
    }
  }

  static void times() throws IOException {
    table(
        "seconds of compact fits",
        "tensor",
        "RRE",
        "plain",
        "`--compact`",
        "ratio",
        "`--max-bytes`",
        "read",
        "read and rebuild");
    for (Task task : tasks()) {
      try (Tensor x = task.tensor()) {
        Path file = scratch("bytes.csz");
        ByteBudget budget = ByteBudget.of(saved(CoreShape.fitCompact(x, task.rre), "bytes.csz"));
        // A new view has forgotten its norm, so every run does all of the work.
        double plain = Bench.best(3, () -> CoreShape.fitMaxRre(x.withLabels(x.labels()), task.rre));
        double compact =
            Bench.best(3, () -> CoreShape.fitCompact(x.withLabels(x.labels()), task.rre));
        row(
            task.name,
            Text.number(task.rre),
            seconds(plain),
            seconds(compact),
            ratio(compact / plain),
            seconds(Bench.best(3, () -> CoreShape.fit(x.withLabels(x.labels()), budget))),
            seconds(Bench.best(3, () -> FitFiles.read(file))),
            seconds(Bench.best(3, () -> FitFiles.read(file).reconstruct().close())));
      }
    }
  }
}
