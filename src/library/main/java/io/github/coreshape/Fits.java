package io.github.coreshape;

import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.SharePlot;
import io.github.coreshape.result.Result;
import io.github.coreshape.saved.ManyFitFiles;
import io.github.coreshape.storage.Dims;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
 */
public final class Fits {
  /**
   * What one tensor got.
   *
   * @param weight its share of the mean
   * @param equalRre the RRE of its truncated HOSVD, had each tensor kept the same share of its size
   */
  record Share(String name, double weight, Fit fit, double equalRre) {
    long entries() {
      return Dims.size(fit.dims());
    }
  }

  private final List<Share> shares;
  private final double lowerBound;
  private final List<String> onReading;
  private final @Nullable Path input;

  Fits(List<Share> shares, double lowerBound, List<String> onReading, @Nullable Path input) {
    this.shares = shares;
    this.lowerBound = lowerBound;
    this.onReading = onReading;
    this.input = input;
  }

  /** Returns the fit of each chosen tensor. */
  public Map<String, Fit> byName() {
    Map<String, Fit> fits = new LinkedHashMap<>();
    shares.forEach(share -> fits.put(share.name, share.fit));
    return Collections.unmodifiableMap(fits);
  }

  /** Returns the count of numbers that all fits store. */
  public long parameters() {
    return shares.stream().mapToLong(share -> share.fit.parameters()).sum();
  }

  private long entries() {
    return shares.stream().mapToLong(Share::entries).sum();
  }

  /** Returns the mean of the tensors' RREs (the squared ratios), weighted if they were. */
  public double meanRre() {
    return shares.stream().map(share -> share.weight * share.fit.rre()).reduce(0.0, Double::sum);
  }

  /**
   * Returns a mean RRE that no Tucker decompositions within the budget are below, whichever modes
   * they keep whole besides those that were asked for. Without a budget it holds for this size.
   */
  public double meanRreLowerBound() {
    return lowerBound;
  }

  private double equalRre() {
    return shares.stream().mapToDouble(share -> share.weight * share.equalRre).sum();
  }

  /** Returns what the user should know, a sentence each. */
  public List<String> notes() {
    List<String> notes = new ArrayList<>(onReading);
    for (Share share : shares) {
      // A fit's note ends in advice on options that only the fit of one tensor has.
      for (String note : share.fit.notes()) {
        notes.add(Text.quote(share.name) + ": " + note.replaceFirst("\\. [^.]*--.*", "."));
      }
    }
    return notes;
  }

  /** Returns a row for each tensor. The last two columns are for equal shares, without HOOI. */
  public Table table() {
    double equal = (double) parameters() / entries();
    return Rows.of(shares)
        .column("name", Share::name)
        .column("dims", share -> Text.dims(share.fit.dims()))
        .column("shape", share -> share.fit.shape())
        .column("entries", Share::entries)
        .column("parameters", share -> share.fit.parameters())
        .column("rre", share -> share.fit.rre())
        .column("equal_parameters", share -> (long) (equal * share.entries()))
        .column("equal_rre", Share::equalRre)
        .table(verdict());
  }

  /** Plots where the budget went: the share of each tensor that is kept, beside an equal one. */
  public Figure plot() {
    return SharePlot.of(table());
  }

  /**
   * Saves the fits as an .npz file, with the other arrays of the file that they came from. Returns
   * a sentence on each array that cannot be read, and so is left out.
   */
  public List<String> save(Path file) {
    Map<String, Result> results = new LinkedHashMap<>();
    shares.forEach(share -> results.put(share.name, share.fit.result()));
    return ManyFitFiles.write(results, keys(), input, file);
  }

  /**
   * Rebuilds saved fits into a .safetensors or .npz file of the original names, shapes and types.
   */
  public static void restore(Path saved, Path out) {
    ManyFitFiles.restore(saved, out);
  }

  /** Returns the figures as they stand in JSON. */
  public Map<String, Object> keys() {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("entries", entries());
    keys.put("parameters", parameters());
    keys.put("mean_rre", meanRre());
    keys.put("mean_rre_lower_bound", lowerBound);
    keys.put("equal_mean_rre", equalRre());
    keys.put("tensors", shares.stream().map(Fits::keys).toList());
    keys.put("notes", notes());
    return keys;
  }

  private static Map<String, Object> keys(Share share) {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("name", share.name);
    keys.put("dims", share.fit.dims());
    keys.put("shape", share.fit.shape().ranks());
    keys.put("parameters", share.fit.parameters());
    keys.put("rre", share.fit.rre());
    keys.put("weight", share.weight);
    return keys;
  }

  private String verdict() {
    return "Mean RRE "
        + Text.number(meanRre())
        + "; no ranks within the budget can be below "
        + Text.lowerBound(lowerBound)
        + "; truncating to equal shares gives "
        + Text.number(equalRre());
  }

  @Override
  public String toString() {
    return "%s %s in %s of %s numbers. %s."
        .formatted(
            Text.count(shares.size()),
            shares.size() == 1 ? "tensor" : "tensors",
            Text.count(parameters()),
            Text.count(entries()),
            verdict());
  }
}
