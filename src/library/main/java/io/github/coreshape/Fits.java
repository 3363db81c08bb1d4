package io.github.coreshape;

import io.github.coreshape.base.Text;
import io.github.coreshape.result.Result;
import io.github.coreshape.saved.ManyFitFiles;
import io.github.coreshape.storage.Dims;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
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
  /**
   * What one tensor got, and what its truncated HOSVD would get under equal shares.
   *
   * @param weight its part in the mean
   */
  public record Share(
      String name, double weight, double norm, Fit fit, long equalParameters, double equalRre) {
    private long entries() {
      return Dims.size(fit.dims());
    }

    private Map<String, Object> keys() {
      Map<String, Object> keys = new LinkedHashMap<>();
      keys.put("name", name);
      keys.put("dims", fit.dims());
      keys.put("shape", fit.shape().ranks());
      keys.put("parameters", fit.parameters());
      keys.put("rre", fit.rre());
      keys.put("equal_rre", equalRre);
      keys.put("weight", weight);
      return keys;
    }
  }

  /** Returns the fit of each chosen tensor. */
  public Map<String, Fit> byName() {
    Map<String, Fit> fits = new LinkedHashMap<>();
    shares.forEach(share -> fits.put(share.name, share.fit));
    return fits;
  }

  /** Returns the count of numbers that all fits store. */
  public long parameters() {
    return shares.stream().mapToLong(share -> share.fit.parameters()).sum();
  }

  /** Returns the mean of the tensors' RREs (the squared ratios), weighted if they were. */
  public double meanRre() {
    return mean(share -> share.fit.rre());
  }

  private double mean(ToDoubleFunction<Share> rre) {
    return shares.stream().mapToDouble(one -> one.weight * rre.applyAsDouble(one)).sum();
  }

  /** Returns the RRE of all entries together, in which a tensor counts by its squared norm. */
  public double totalRre() {
    double norm = shares.stream().mapToDouble(Share::norm).reduce(Double.MIN_VALUE, Math::hypot);
    return shares.stream().mapToDouble(one -> one.fit.rre() * Math.pow(one.norm / norm, 2)).sum();
  }

  private Share worst() {
    return Collections.max(shares, Comparator.comparingDouble(share -> share.fit.rre()));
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
    keys.put("worst_tensor", worst().name);
    keys.put("worst_rre", worst().fit.rre());
    keys.put("tensors", shares.stream().map(Share::keys).toList());
    keys.put("notes", notes);
    return keys;
  }

  /** Returns a row for each tensor. The last two columns are for equal shares, without HOOI. */
  public Table table() {
    return Rows.of(shares)
        .column("name", Share::name)
        .column("dims", share -> Text.dims(share.fit.dims()))
        .column("shape", share -> share.fit.shape())
        .column("entries", Share::entries)
        .column("parameters", share -> share.fit.parameters())
        .column("rre", share -> share.fit.rre())
        .column("equal_parameters", Share::equalParameters)
        .column("equal_rre", Share::equalRre)
        .table(toString());
  }

  /** Plots where the budget went: the share of each tensor that is kept, beside an equal one. */
  public Figure plot() {
    return SharePlot.of(table());
  }

  /**
   * Saves the fits as an .npz file, with the other arrays of the file that they came from.
   *
   * @param leaveOut patterns for other arrays that are not to be saved. Any that cannot be read as
   *     real numbers must be among them.
   */
  public void save(Path file, String... leaveOut) {
    Map<String, Result> fits = new LinkedHashMap<>();
    shares.forEach(share -> fits.put(share.name, share.fit.result()));
    ManyFitFiles.write(fits, keys(), input, List.of(leaveOut), file);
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
            worst().name,
            Text.number(worst().fit.rre()),
            Text.number(totalRre()));
  }
}
