package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.ratio;
import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** What a call from Python costs beside the same call in Java. */
final class DoorSuite {
  private static final int RUNS = 40;

  private DoorSuite() {}

  static void run() throws IOException {
    table("Indian Pines at 2%, quickest of " + RUNS, "entries", "Java, s", "Python, s", "ratio");
    Path stored = Samples.folder().resolve("Indian_pines_corrected.npy");
    for (Path file : List.of(stored, Bench.file("indian-pines"))) {
      try (Tensor x = TensorFiles.read(file)) {
        double java = Bench.best(RUNS, () -> CoreShape.fit(x, Budget.percent(2)));
        Path script = Bench.ROOT.resolve("src/bench/main/python/door_bench.py");
        // A user's Python does not get the launcher's setting of malloc.
        String said =
            Bench.output(
                "env",
                "-u",
                "GLIBC_TUNABLES",
                System.getProperty("coreshape.python"),
                script,
                file,
                RUNS);
        double python = Double.parseDouble(said);
        row(x.type(), seconds(java), seconds(python), ratio(python / java));
      }
    }
  }
}
