package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.table;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;

/** How far the error found is above the proven bound, on real tensors. */
final class GapSuite {
  private static final List<String> TENSORS =
      List.of("covid", "kinetic", "fmri", "indian-pines", "ch2", "inia19-t1-brain", "aal");

  private GapSuite() {}

  static void run() throws IOException {
    table(
        "RRE over bound, at 0.5%, 2% and 10%",
        "format", "cases", "least", "geometric mean", "most");
    for (String format : List.of("tucker", "tt", "ht")) {
      DoubleSummaryStatistics logs = new DoubleSummaryStatistics();
      for (String name : TENSORS) {
        try (Tensor x = TensorFiles.read(Bench.file(name))) {
          // Half a percent of covid pays for no shape.
          for (double percent :
              name.equals("covid") ? List.of(2.0, 10.0) : List.of(0.5, 2.0, 10.0)) {
            Fit fit = CoreShape.on(x).format(format).fit(Budget.percent(percent));
            logs.accept(Math.log(fit.rre() / fit.rreLowerBound().orElseThrow()));
          }
        }
      }
      row(
          format,
          logs.getCount(),
          ratio(logs.getMin()),
          ratio(logs.getAverage()),
          ratio(logs.getMax()));
    }
  }

  private static String ratio(double log) {
    return String.format(Locale.ROOT, "%.3f", Math.exp(log));
  }
}
