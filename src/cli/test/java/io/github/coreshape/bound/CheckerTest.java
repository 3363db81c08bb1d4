package io.github.coreshape.bound;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.Case;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From a tensor and the printed certificates alone, NumPy reaches the printed bound. */
class CheckerTest {
  @TempDir Path folder;
  private final List<Map<String, Object>> cases = new ArrayList<>();
  private final List<Double> printed = new ArrayList<>();

  private Map<String, Object> fit(Tensor x, long budget, String options) {
    Path file = folder.resolve(cases.size() + ".npy");
    TensorFiles.write(x, file);
    Shell.Run run =
        new Shell(folder)
            .run("fit @%d.npy --json --budget %d%s".formatted(cases.size(), budget, options));
    printed.add(run.json().get("rre_lower_bound").asDouble());
    cases.add(new HashMap<>(Map.of("tensor", file.toString(), "fit", run.out(), "budget", budget)));
    return cases.get(cases.size() - 1);
  }

  /** What release 0f5175d printed, before certificates had blocks. */
  private void earlierRelease() throws IOException {
    Path file = folder.resolve("earlier.npy");
    TensorFiles.write(
        Plain.of(
                new long[] {20, 15, 10},
                i ->
                    1.0 / (1 + i[0] + 2 * i[1] + 3 * i[2])
                        + Math.sin((double) i[0] * i[1] * i[2]) / 100)
            .tensor(),
        file);
    String fit = Files.readString(Path.of("src/cli/test/resources/certificates-0f5175d.json"));
    printed.add(new ObjectMapper().readTree(fit).get("rre_lower_bound").asDouble());
    cases.add(Map.of("tensor", file.toString(), "fit", fit, "budget", 400));
  }

  @Test
  void theCheckerOfTheDocsReachesEachBound() throws IOException {
    String python = System.getProperty("coreshape.python", "");
    assumeFalse(python.isEmpty(), "Skipped: set coreshape.python to a Python with NumPy.");
    fit(Synthetic.of(1, 0.75, 0.01, 30, 12, 10, 20), 2_000, "");
    fit(Synthetic.of(2, 1, 0.01, 400, 6, 11), 3_000, " --solver exact");
    fit(Synthetic.of(3, 1, 0.01, 50, 40), 900, "");
    Tensor larger = Synthetic.of(4, 0.75, 0.05, 90, 50, 40);
    fit(larger, 6_000, "");
    Fit streamed =
        CoreShape.fit(
            Layouts.onDisk(Plain.of(larger), ElementType.FLOAT64, true, ByteOrder.LITTLE_ENDIAN),
            Budget.of(6_000));
    cases.add(new HashMap<>(cases.get(cases.size() - 1)));
    cases
        .get(cases.size() - 1)
        .put(
            "fit",
            new ObjectMapper().writeValueAsString(Map.of("certificates", streamed.certificates())));
    printed.add(streamed.rreLowerBound().orElseThrow());
    // Its long mode is shrunk in blocks, and then again.
    String large = fit(Synthetic.of(5, 0.75, 0.05, 640, 60, 56), 9_000, "").get("fit").toString();
    assertTrue(large.matches("(?s).*\"count\" ?: ?3.*"), large);
    // The paper's solvers, trains and trees shrink a large tensor for the proof alone.
    Tensor cube = Synthetic.of(6, 0.75, 0.05, 130, 128, 127);
    fit(cube, 3_000, " --solver exact");
    for (String format : List.of("tt", "ht")) {
      TreeLayout layout = TreeLayout.named(format, cube.dims());
      Map<String, Object> tree = fit(cube, 3_000, " --format " + format);
      tree.putAll(
          Map.of(
              "sides",
              layout.sides(),
              "shapes",
              Case.shapes(layout, 3_000).stream().map(Shape::ranks).toList()));
      assertTrue(tree.get("fit").toString().contains("kept"), format);
    }
    earlierRelease();
    for (long seed = 0; seed < 40; seed++) {
      Case c = new Case(seed, 5, 6);
      long budget = c.anyBudget();
      fit(c.x, budget, " --format " + c.format)
          .putAll(
              Map.of(
                  "sides", c.layout.sides(),
                  "shapes", c.shapes(budget).stream().map(Shape::ranks).toList()));
    }
    Path list = folder.resolve("cases.json");
    new ObjectMapper().writeValue(list.toFile(), cases);
    Process numpy =
        new ProcessBuilder(python, "src/library/test/python/check_certificates.py", list.toString())
            .redirectErrorStream(true)
            .start();
    List<String> proven = numpy.inputReader().lines().toList();
    assertEquals(0, numpy.onExit().join().exitValue(), String.join("\n", proven));
    assertEquals(printed.size(), proven.size());
    for (int i = 0; i < printed.size(); i++) {
      double checked = Double.parseDouble(proven.get(i));
      assertTrue(
          printed.get(i) <= checked && checked <= 1.02 * printed.get(i) + 1e-9,
          checked + " for " + cases.get(i).get("fit"));
    }
    assertTrue(printed.stream().filter(bound -> bound > 0).count() > 15);
  }
}
