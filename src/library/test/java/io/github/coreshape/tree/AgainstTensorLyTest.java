package io.github.coreshape.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.saved.FitArrays;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Prints the table of docs/trees.md. Needs the samples, and a Python with TensorLy. */
class AgainstTensorLyTest {
  /**
   * For each budget: the largest uniform rank that fits, its RRE, and the RRE of our cores as
   * TensorLy rebuilds them.
   */
  private static final String SCRIPT =
      """
      import sys
      import numpy as np
      import tensorly as tl
      from tensorly.decomposition import tensor_train

      folder = sys.argv[1]
      x = np.load(f"{folder}/x.npy").astype(float)

      def rre(cores):
          return np.sum((x - tl.tt_to_tensor(cores)) ** 2) / np.sum(x**2)

      def size(rank):
          ranks = [1]
          for k, length in enumerate(x.shape):
              ranks.append(min(rank, ranks[-1] * length, int(np.prod(x.shape[k + 1 :]))))
          return sum(a * n * b for a, n, b in zip(ranks, x.shape, ranks[1:]))

      for budget in map(int, sys.argv[2:]):
          rank = max(r for r in range(1, 1000) if size(r) <= budget)
          theirs = tensor_train(x, rank)
          assert sum(core.size for core in theirs) == size(rank)
          ours = [np.load(f"{folder}/{budget}_core_{k}.npy") for k in range(x.ndim)]
          print(rank, rre(theirs), rre(ours))
      """;

  @ParameterizedTest
  @ValueSource(strings = {"kinetic", "fmri", "indian-pines"})
  void theTrainIsNoWorseThanTheBestUniformRank(String name, @TempDir Path folder)
      throws IOException, InterruptedException {
    String python = System.getProperty("coreshape.python", "");
    assumeFalse(python.isEmpty(), "Skipped: set coreshape.python to a Python with TensorLy.");
    Tensor x = sample(name);
    TensorFiles.write(x, folder.resolve("x.npy"));
    List<String> command = new ArrayList<>(List.of(python, "-c", SCRIPT, folder.toString()));
    List<Long> budgets =
        List.of(0.2, 1.0, 5.0).stream().map(p -> Budget.percent(p).parameters(x.size())).toList();
    List<Fit> fits = new ArrayList<>();
    for (long budget : budgets) {
      Fit fit = CoreShape.on(x).format("tt").fit(Budget.of(budget));
      FitArrays.of(fit.decomposition())
          .forEach(
              (key, core) -> TensorFiles.write(core, folder.resolve(budget + "_" + key + ".npy")));
      fits.add(fit);
      command.add(Long.toString(budget));
    }
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    List<String> lines =
        new String(process.getInputStream().readAllBytes(), UTF_8).lines().toList();
    assertEquals(0, process.waitFor());
    for (int i = 0; i < fits.size(); i++) {
      Fit fit = fits.get(i);
      String[] words = lines.get(i).split(" ", -1);
      double theirs = Double.parseDouble(words[1]);
      System.out.printf(
          Locale.ROOT,
          "| %s | %s | %s | %s | %s | %s | %s |%n",
          name,
          Text.count(budgets.get(i)),
          words[0],
          Text.number(theirs),
          fit.shape(),
          Text.number(fit.rre()),
          Text.lowerBound(fit.rreLowerBound().orElseThrow()));
      assertTrue(fit.parameters() <= budgets.get(i) && fit.rre() <= theirs, fit.toString());
      assertEquals(fit.rre(), Double.parseDouble(words[2]), 1e-12);
    }
  }

  private static Tensor sample(String name) {
    try {
      return Samples.named(name);
    } catch (BadInputException e) {
      return abort("Skipped: " + e.getMessage());
    }
  }
}
