package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Mark;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Noise;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.List;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/** How far each component of a fit stands above the noise that chose its ranks. */
final class NoiseView {

  private record Component(String of, int rank, double height, boolean kept) {}

  private NoiseView() {}

  private static List<Component> components(Fit fit) {
    List<List<Double>> heights =
        fit.result().errors().noise().map(Noise::heights).orElse(List.of());
    if (heights.isEmpty()) {
      throw new BadInputException(
          "This fit has no level of noise to show: fit a noisy tensor without gaps, and give no goal.");
    }
    boolean ofModes = fit.format().equals(Tucker.FORMAT);
    List<Component> all = new ArrayList<>();
    for (int n = 0; n < heights.size(); n++) {
      String name = ofModes ? fit.labels().names().get(n) : "edge " + n;
      for (int k = 0; k < heights.get(n).size(); k++) {
        all.add(new Component(name, k + 1, heights.get(n).get(k), k < fit.shape().rank(n)));
      }
    }
    return all;
  }

  static Table table(Fit fit) {
    return Rows.of(components(fit))
        .column("mode", Component::of)
        .column("rank", Component::rank)
        .column("times_the_noise", Component::height)
        .column("kept", Component::kept)
        .table("Squared singular values over the estimated most that noise gives");
  }

  static Figure plot(Fit fit) {
    List<Component> all = components(fit);
    Chart chart =
        new Chart(
                "The ranks " + fit.shape() + " against the noise",
                "rank",
                "squared singular value / level of the noise")
            .subtitle("a ring marks the last value kept");
    List<String> names = all.stream().map(Component::of).distinct().toList();
    for (String name : names) {
      List<Component> own =
          all.stream().filter(one -> one.of.equals(name) && one.height > 0).toList();
      double[] heights = own.stream().mapToDouble(Component::height).toArray();
      chart.add(
          Series.line(
              name,
              names.indexOf(name),
              own.stream().mapToDouble(Component::rank).toArray(),
              heights));
      own.stream()
          .filter(Component::kept)
          .reduce((a, b) -> b)
          .ifPresent(cut -> chart.mark(new Mark(cut.rank, cut.height, name + ": " + cut.rank)));
    }
    double[] ends = {1, all.stream().mapToInt(Component::rank).max().orElseThrow()};
    return chart
        .add(Series.line("noise, estimated", 0, ends, new double[] {1, 1}).with(Series.FAINT_LINE))
        .logIfWide("y");
  }
}
