package io.github.coreshape.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.saved.FitWriter;
import io.github.coreshape.tensor.Tensor;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Chooses ranks by the noise for noise_bench.py, in a JVM that stays warm. Each line FILE FORMAT
 * GOAL gets a line of JSON, and the fit is rebuilt into FILE.fit.npy. The goal is {@code noise} or
 * a budget.
 */
final class NoiseWorker {
  private NoiseWorker() {}

  public static void main(String[] args) throws IOException {
    BufferedReader lines = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      String[] words = line.split("\t", 3);
      try (Tensor x = TensorFiles.read(words[0])) {
        Fitter fitter = CoreShape.on(x).format(words[1]);
        Fit fit = words[2].equals("noise") ? fitter.fit() : fitter.fit(Budget.parse(words[2]));
        try (Tensor rebuilt = fit.reconstruct()) {
          TensorFiles.write(rebuilt, Path.of(words[0] + ".fit.npy"));
        }
        Map<String, @Nullable Object> answer = FitWriter.keys(fit.result());
        answer.put("seconds", fit.seconds());
        System.out.println(JsonText.of(answer).replace('\n', ' '));
      }
    }
  }
}
