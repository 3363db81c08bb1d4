package io.github.coreshape.packing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One result of the paper's Figure 2, with the problem that spectra fitted to it make. */
record Published(String tensor, PackingProblem problem, Shape shape, double objective) {
  private static final List<String> TENSORS =
      List.of("cardiac-mri", "hyperspectral", "traffic", "coil-100");

  /** Reads the rows of one algorithm, such as {@code hosvd-ip}. */
  static List<Published> read(Path reference, String algorithm) throws IOException {
    List<Published> rows = new ArrayList<>();
    for (String tensor : TENSORS) {
      List<String[]> values = cells(reference.resolve("published/" + tensor + "-spectra.csv"));
      double[][] sequences =
          values.stream()
              .map(row -> row[0])
              .distinct()
              .map(
                  mode ->
                      values.stream()
                          .filter(row -> row[0].equals(mode))
                          .mapToDouble(row -> Double.parseDouble(row[2]))
                          .toArray())
              .toArray(double[][]::new);
      for (String[] row : cells(reference.resolve("published/" + tensor + ".csv"))) {
        if (row[0].equals(algorithm)) {
          PackingProblem problem = PackingProblem.of(sequences, Long.parseLong(row[1]));
          rows.add(new Published(tensor, problem, Shape.parse(row[2]), Double.parseDouble(row[3])));
        }
      }
    }
    return rows;
  }

  private static List<String[]> cells(Path file) throws IOException {
    return Files.readAllLines(file).stream().skip(1).map(line -> line.split(",", -1)).toList();
  }

  /** The fitted spectra reproduce each published objective to 1e-14. */
  boolean isMetBy(PackingResult result) {
    return result.objective() >= objective * (1 - 1e-13);
  }
}
