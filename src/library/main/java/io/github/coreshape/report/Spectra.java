package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Noise;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/** A falling list of values for each mode, or for each edge of a tree, along its ranks. */
final class Spectra {
  private Spectra() {}

  /** Draws each mode's squared singular values, as shares of ‖X‖². */
  static Chart plot(Hosvd hosvd, @Nullable Shape kept) {
    List<String> modes = hosvd.tensor().labels().names();
    String title = Subject.title("Mode spectra", hosvd.tensor());
    Chart chart = new Chart(title, "rank", "share of the squared norm, σ² / ‖X‖²");
    for (int n = 0; n < modes.size(); n++) {
      line(chart, modes.get(n), n, hosvd.shares(n), kept == null ? 0 : kept.rank(n));
    }
    return chart.logIfWide("y");
  }

  static Chart noisePlot(Fit fit) {
    List<List<Double>> heights = heights(fit);
    String title = Subject.title("Ranks against the noise", fit);
    Chart chart = new Chart(title, "rank", "squared singular value / level of the noise");
    for (int n = 0; n < heights.size(); n++) {
      double[] values = heights.get(n).stream().mapToDouble(height -> height).toArray();
      line(chart, name(fit, n), n, values, fit.shape().rank(n));
    }
    int ranks = heights.stream().mapToInt(List::size).max().orElseThrow();
    return chart.logIfWide("y").add(Series.level("noise, estimated", 1, ranks, 1));
  }

  static Table noiseTable(Fit fit) {
    List<List<Double>> heights = heights(fit);
    IntFunction<Table> ofList =
        n ->
            Rows.range("rank", 1, heights.get(n).size())
                .column("mode", rank -> name(fit, n))
                .column("times_the_noise", rank -> heights.get(n).get(rank - 1))
                .column("kept", rank -> rank <= fit.shape().rank(n))
                .table("Squared singular values over the estimated most that noise gives")
                .reorderColumns("mode", "rank", "times_the_noise", "kept");
    return IntStream.range(0, heights.size()).mapToObj(ofList).reduce(Table::append).orElseThrow();
  }

  /** Returns a fit's components and the next few, over the level of the noise that chose them. */
  private static List<List<Double>> heights(Fit fit) {
    Optional<List<List<Double>>> heights = fit.result().errors().noise().map(Noise::heights);
    if (heights.orElse(List.of()).isEmpty()) {
      throw new BadInputException(
          "This fit has no level of noise to show: fit a noisy tensor without gaps, and give no goal.");
    }
    return heights.orElseThrow();
  }

  private static String name(Fit fit, int list) {
    return fit.format().equals(Tucker.FORMAT) ? fit.labels().names().get(list) : "edge " + list;
  }

  /** Draws one list, and marks the last value that a rank keeps. */
  private static void line(Chart chart, String name, int style, double[] values, int rank) {
    double[] ranks = IntStream.rangeClosed(1, values.length).asDoubleStream().toArray();
    chart.legend("").add(Series.line(name, style, ranks, Series.positive(values)));
    // A rank past the last positive value is marked at the height of that value.
    OptionalDouble last = Arrays.stream(values).limit(rank).filter(value -> value > 0).min();
    last.ifPresent(height -> chart.mark(rank, height, name + " keeps " + rank));
  }
}
