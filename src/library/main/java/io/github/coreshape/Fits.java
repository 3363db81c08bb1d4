package io.github.coreshape;

import io.github.coreshape.base.Text;
import io.github.coreshape.fit.many.Share;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.saved.ManyFitFiles;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/**
 * The fits of many tensors under one budget. A tensor that is stored as it is has a fit whose core
 * is the tensor, with no factor.
 *
 * <pre>{@code
 * Fits fits = CoreShape.fitAll(Map.of("a", a, "b", b), Budget.percent(10));
 * Tucker ofA = fits.byName().get("a").tucker();
 * fits.save(Path.of("fits.npz"));
 * }</pre>
 *
 * @param meanRreLowerBound a mean RRE that no Tucker decompositions within the budget are below,
 *     whichever modes they keep whole besides those that were asked for. Without a budget it holds
 *     for this size.
 * @param notes what the user should know, a sentence each
 * @param input the file that the tensors came from, if any
 */
public record Fits(
    List<Share> shares, double meanRreLowerBound, List<String> notes, @Nullable Path input) {

  /** Returns the fit of each chosen tensor. */
  public Map<String, Fit> byName() {
    Map<String, Fit> fits = new LinkedHashMap<>();
    shares.forEach(share -> fits.put(share.name(), new Fit(share.fit())));
    return fits;
  }

  /** Returns the count of numbers that all fits store. */
  public long parameters() {
    return shares.stream().mapToLong(share -> share.fit().parameters()).sum();
  }

  /** Returns the mean of the tensors' RREs (the squared ratios), weighted if they were. */
  public double meanRre() {
    return mean(share -> share.fit().rre());
  }

  private double mean(ToDoubleFunction<Share> rre) {
    return shares.stream().mapToDouble(one -> one.weight() * rre.applyAsDouble(one)).sum();
  }

  /** Returns the RRE of all entries together, in which a tensor counts by its squared norm. */
  public double totalRre() {
    double norm = shares.stream().mapToDouble(Share::norm).reduce(Double.MIN_VALUE, Math::hypot);
    return shares.stream()
        .mapToDouble(one -> one.fit().rre() * Math.pow(one.norm() / norm, 2))
        .sum();
  }

  private Share worst() {
    return Collections.max(shares, Comparator.comparingDouble(share -> share.fit().rre()));
  }

  /** Returns the figures under the keys of {@code fit-all --json}. */
  public Map<String, Object> keys() {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("entries", shares.stream().mapToLong(Share::entries).sum());
    keys.put("parameters", parameters());
    keys.put("mean_rre", meanRre());
    keys.put("mean_rre_lower_bound", meanRreLowerBound);
    keys.put("equal_mean_rre", mean(Share::equalRre));
    keys.put("total_rre", totalRre());
    keys.put("worst_tensor", worst().name());
    keys.put("worst_rre", worst().fit().rre());
    keys.put("tensors", shares.stream().map(Fits::keys).toList());
    keys.put("notes", notes);
    return keys;
  }

  private static Map<String, Object> keys(Share share) {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("name", share.name());
    keys.put("dims", share.fit().dims());
    keys.put("shape", share.fit().shape().ranks());
    keys.put("parameters", share.fit().parameters());
    keys.put("rre", share.fit().rre());
    keys.put("equal_rre", share.equalRre());
    keys.put("weight", share.weight());
    return keys;
  }

  /** Returns a row for each tensor. The last two columns are for equal shares, without HOOI. */
  public Table table() {
    return Rows.of(shares)
        .column("name", Share::name)
        .column("dims", share -> Text.dims(share.fit().dims()))
        .column("shape", share -> share.fit().shape())
        .column("entries", Share::entries)
        .column("parameters", share -> share.fit().parameters())
        .column("rre", share -> share.fit().rre())
        .column("equal_parameters", Share::equalParameters)
        .column("equal_rre", Share::equalRre)
        .table(toString());
  }

  /** Plots where the budget went: the share of each tensor that is kept, beside an equal one. */
  public Figure plot() {
    Chart chart =
        new Chart("Where the budget went", "numbers stored (% of the tensor's entries)", "");
    double[] rows = chart.rows(shares.stream().map(Share::name).toList());
    Series got = points("shared budget", 0, rows, s -> s.fit().parameters(), s -> s.fit().rre());
    Series equal = points("equal shares", 1, rows, Share::equalParameters, Share::equalRre);
    return chart.add(got.with("{marker: {size: 9}}"), equal).with("{xaxis: {range: [0, 104]}}");
  }

  private Series points(
      String name, int style, double[] y, ToLongFunction<Share> size, ToDoubleFunction<Share> rre) {
    double[] x =
        shares.stream().mapToDouble(s -> 100.0 * size.applyAsLong(s) / s.entries()).toArray();
    Function<Share, String> text =
        s -> Text.count(size.applyAsLong(s)) + " numbers, RRE " + Text.number(rre.applyAsDouble(s));
    return Series.points(name, style, x, y).hover(shares.stream().map(text).toList());
  }

  /**
   * Saves the fits as an .npz file, with the other arrays of the file that they came from.
   *
   * @param leaveOut patterns for other arrays that are not to be saved. Any that cannot be read as
   *     real numbers must be among them.
   */
  public void save(Path file, String... leaveOut) {
    ManyFitFiles.write(shares, keys(), input, List.of(leaveOut), file);
  }

  /** Rebuilds saved fits as a .safetensors or .npz file of the original names, shapes and types. */
  public static void restore(Path saved, Path out) {
    ManyFitFiles.restore(saved, out);
  }

  @Override
  public String toString() {
    return ("%s %s in %s of %s numbers. Mean RRE %s; truncating to equal shares gives %s; no ranks"
            + " within the budget can be below %s, even by giving up some tensors. The worst tensor is"
            + " \"%s\", with RRE %s. All entries together have RRE %s.")
        .formatted(
            Text.count(shares.size()),
            shares.size() == 1 ? "tensor" : "tensors",
            Text.count(parameters()),
            Text.count(shares.stream().mapToLong(Share::entries).sum()),
            Text.number(meanRre()),
            Text.number(mean(Share::equalRre)),
            Text.lowerBound(meanRreLowerBound),
            worst().name(),
            Text.number(worst().fit().rre()),
            Text.number(totalRre()));
  }
}
