package io.github.coreshape.report;

import io.github.coreshape.Rows;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.tucker.Hosvd;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;

/** The singular values of every mode, as a table and as a plot. */
final class Spectra {
  private record SingularValue(int mode, int rank, double value, double share) {}

  private Spectra() {}

  static Table table(Hosvd hosvd) {
    List<SingularValue> all = new ArrayList<>();
    for (int mode = 0; mode < hosvd.tensor().order(); mode++) {
      double[] values = hosvd.singularValues(mode);
      double[] shares = hosvd.shares(mode);
      for (int i = 0; i < values.length; i++) {
        all.add(new SingularValue(mode, i + 1, values[i], shares[i]));
      }
    }
    return Rows.of(all)
        .column("mode", SingularValue::mode)
        .column("name", row -> hosvd.tensor().labels().names().get(row.mode()))
        .column("rank", SingularValue::rank)
        .column("singular_value", SingularValue::value)
        .column("share", SingularValue::share)
        .column("tail", row -> hosvd.tail(row.mode(), row.rank()))
        .table(Subject.title("Mode spectra", hosvd.tensor()));
  }

  static Chart plot(Hosvd hosvd) {
    Chart chart =
        new Chart(
            Subject.title("Mode spectra", hosvd.tensor()),
            "rank",
            "share of the squared norm, σ² / ‖X‖²");
    for (int mode = 0; mode < hosvd.tensor().order(); mode++) {
      double[] shares = SizePlots.positive(hosvd.shares(mode));
      double[] ranks = IntStream.rangeClosed(1, shares.length).asDoubleStream().toArray();
      String name = hosvd.tensor().labels().names().get(mode);
      chart.add(Series.line(name, mode, ranks, shares).with("{mode: 'lines', showlegend: true}"));
    }
    return chart.logIfWide("y");
  }

  static Chart plot(Hosvd hosvd, Shape chosen) {
    new ShapeSpace(hosvd.tensor().dims(), RankLimits.none()).checkShape(chosen);
    Chart chart = plot(hosvd);
    for (int mode = 0; mode < chosen.order(); mode++) {
      int rank = chosen.rank(mode);
      // A rank past the last positive value is marked at the height of that value.
      double share =
          Arrays.stream(hosvd.shares(mode)).limit(rank).filter(s -> s > 0).min().orElse(0);
      String name = hosvd.tensor().labels().names().get(mode) + " keeps " + rank;
      chart.add(
          Series.points(name, mode, new double[] {rank}, new double[] {share})
              .with("{marker: {size: 13, line: {width: 2.5, color: 'rgba(0,0,0,0)'}}}"));
    }
    return chart;
  }
}
