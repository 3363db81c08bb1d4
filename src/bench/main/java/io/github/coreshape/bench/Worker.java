package io.github.coreshape.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/**
 * Runs coreshape in a JVM of its own, as peers.py runs the peers: FILE MEMORY_LIMIT, then a line
 * TASK GOAL for each run. A task is a solver or a format, with a leading - if the bound is skipped.
 */
final class Worker {
  private Worker() {}

  public static void main(String[] args) throws IOException {
    Memory.setLimit(Long.parseLong(args[1]));
    Tensor x = TensorFiles.read(args[0]);
    BufferedReader lines = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      String[] words = line.split(" ", 2);
      Files.writeString(Path.of("/proc/self/clear_refs"), "5"); // Starts a new peak.
      long read = field("io", "rchar");
      long start = System.nanoTime();
      // A new view has forgotten its norm, so every run does all of the work.
      Fit fit = run(CoreShape.on(x.withLabels(x.labels())), words[0], words[1]);
      double seconds = (System.nanoTime() - start) / 1e9;
      double reads = (double) (field("io", "rchar") - read) / Files.size(Path.of(args[0]));
      Measure measure =
          new Measure(
              seconds,
              1024 * field("status", "VmHWM"),
              fit.rre(),
              fit.shape().toString(),
              fit.parameters(),
              String.format(Locale.ROOT, "%.2f", reads));
      System.out.println(new ObjectMapper().writeValueAsString(measure));
    }
  }

  private static long field(String file, String name) throws IOException {
    return Long.parseLong(
        Files.readString(Path.of("/proc/self", file))
            .replaceAll("(?s).*" + name + ":\\s*(\\d+).*", "$1"));
  }

  private static Fit run(Fitter plain, String task, String goal) {
    if (task.startsWith("-")) {
      return run(plain.withoutBound(), task.substring(1), goal);
    }
    Fitter fitter =
        switch (task) {
          case "tt", "ht" -> plain.format(task);
          case "non-negative" -> plain.nonNegative();
          default -> plain.solver(Solver.named(task));
        };
    if (goal.contains("x")) {
      return fitter.fit(Shape.parse(goal));
    }
    return goal.contains(".")
        ? fitter.fitMaxRre(Double.parseDouble(goal))
        : fitter.fit(Budget.parse(goal));
  }
}
