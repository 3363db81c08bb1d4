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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A falling list of values for each mode, or for each edge of a tree, along its ranks. */
record Spectra(List<String> names, List<double[]> values) {
  /** A place in one of the lists. Ranks count from 1. */
  record Place(int list, int rank) {}

  /** Takes each mode's squared singular values, as shares of ‖X‖². */
  static Spectra of(Hosvd hosvd) {
    List<String> modes = hosvd.tensor().labels().names();
    return new Spectra(modes, IntStream.range(0, modes.size()).mapToObj(hosvd::shares).toList());
  }

  /** Takes a fit's components and the next few, over the level of the noise that chose them. */
  static Spectra overNoise(Fit fit) {
    List<List<Double>> heights =
        fit.result().errors().noise().map(Noise::heights).orElse(List.of());
    if (heights.isEmpty()) {
      throw new BadInputException(
          "This fit has no level of noise to show: fit a noisy tensor without gaps, and give no goal.");
    }
    return new Spectra(
        fit.format().equals(Tucker.FORMAT)
            ? fit.labels().names()
            : IntStream.range(0, heights.size()).mapToObj(n -> "edge " + n).toList(),
        heights.stream().map(list -> list.stream().mapToDouble(v -> v).toArray()).toList());
  }

  Rows<Place> rows() {
    List<Place> places = new ArrayList<>();
    for (int n = 0; n < names.size(); n++) {
      for (int rank = 1; rank <= values.get(n).length; rank++) {
        places.add(new Place(n, rank));
      }
    }
    return Rows.of(places);
  }

  double at(Place place) {
    return values.get(place.list)[place.rank - 1];
  }

  /** Draws a line for each list, and marks the last value of each that a shape keeps. */
  Chart plot(String title, String yTitle, @Nullable Shape kept) {
    Chart chart = new Chart(title, "rank", yTitle).legend("");
    for (int n = 0; n < names.size(); n++) {
      double[] line = Series.positive(values.get(n));
      double[] ranks = IntStream.rangeClosed(1, line.length).asDoubleStream().toArray();
      chart.add(Series.line(names.get(n), n, ranks, line));
      int rank = kept == null ? 0 : kept.rank(n);
      String label = names.get(n) + " keeps " + rank;
      // A rank past the last positive value is marked at the height of that value.
      OptionalDouble last = Arrays.stream(line).limit(rank).filter(value -> value > 0).min();
      last.ifPresent(height -> chart.mark(rank, height, label));
    }
    return chart.logIfWide("y");
  }
}
