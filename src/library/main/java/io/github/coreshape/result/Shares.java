package io.github.coreshape.result;

import io.github.coreshape.storage.Dims;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * What each of many tensors got of one budget. Users see this value as {@code Fits}.
 *
 * @param lowerBound a mean RRE that no decompositions within the budget are below
 * @param equalShare the part of its entries that each tensor would keep under equal shares
 * @param notes what the user should know, a sentence each
 */
public record Shares(List<Share> all, double lowerBound, double equalShare, List<String> notes) {
  /**
   * What one tensor got.
   *
   * @param weight its part in the mean
   * @param equalRre the RRE of its truncated HOSVD under equal shares
   */
  public record Share(String name, double weight, double norm, Result fit, double equalRre) {
    public long entries() {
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

  public long parameters() {
    return all.stream().mapToLong(share -> share.fit.parameters()).sum();
  }

  /** Returns the weighted mean of a figure. */
  public double mean(ToDoubleFunction<Share> rre) {
    return all.stream().mapToDouble(one -> one.weight * rre.applyAsDouble(one)).sum();
  }

  public double meanRre() {
    return mean(share -> share.fit.rre());
  }

  /** Returns the RRE of all entries together. */
  public double totalRre() {
    double norm = all.stream().mapToDouble(Share::norm).reduce(Double.MIN_VALUE, Math::hypot);
    return all.stream().mapToDouble(one -> one.fit.rre() * Math.pow(one.norm / norm, 2)).sum();
  }

  public Share worst() {
    return Collections.max(all, Comparator.comparingDouble(share -> share.fit.rre()));
  }

  /** Returns the figures as they stand in JSON. */
  public Map<String, Object> keys() {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("entries", all.stream().mapToLong(Share::entries).sum());
    keys.put("parameters", parameters());
    keys.put("mean_rre", meanRre());
    keys.put("mean_rre_lower_bound", lowerBound);
    keys.put("equal_mean_rre", mean(Share::equalRre));
    keys.put("total_rre", totalRre());
    keys.put("worst_tensor", worst().name);
    keys.put("worst_rre", worst().fit.rre());
    keys.put("tensors", all.stream().map(Share::keys).toList());
    keys.put("notes", notes);
    return keys;
  }
}
