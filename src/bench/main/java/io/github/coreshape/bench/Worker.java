package io.github.coreshape.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.*;
import io.github.coreshape.io.*;
import io.github.coreshape.packing.*;
import io.github.coreshape.report.*;
import io.github.coreshape.tensor.*;
import io.github.coreshape.tucker.*;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * Runs coreshape in a JVM of its own, as peers.py runs the peers: FILE MEMORY_LIMIT, then a line
 * TASK GOAL for each run. A task is a solver or a format, with a leading - if the bound is skipped.
 * The task {@code curve} is the error curve.
 *
 * <p>It calls only what the docs show, so its source also runs on the jars of an earlier release.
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
      Tensor view = x.withLabels(x.labels());
      Map<String, Object> measure = new HashMap<>();
      if (words[0].equals("curve")) {
        Tables.errorCurve(view, Budget.parse(words[1]));
      } else {
        Fit fit = run(CoreShape.on(view), words[0], words[1]);
        measure.put("rre", fit.rre());
        measure.put("bound", fit.rreLowerBound().orElse(0));
        measure.put("shape", fit.shape().toString());
        measure.put("parameters", fit.parameters());
      }
      measure.put("seconds", (System.nanoTime() - start) / 1e9);
      double reads = (double) (field("io", "rchar") - read) / Files.size(Path.of(args[0]));
      measure.put("setting", String.format(Locale.ROOT, "%.2f", reads));
      measure.put("peakBytes", 1024 * field("status", "VmHWM"));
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
