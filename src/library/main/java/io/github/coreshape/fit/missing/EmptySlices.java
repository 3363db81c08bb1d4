package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.fit.ModeFactor;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Modes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The slices with no observed entry. No fit knows them, so each gets the mean of the others. */
final class EmptySlices {

  private final Observed entries;

  /** The indices of the empty slices, for each mode that has some. */
  private final Map<Integer, int[]> empty = new TreeMap<>();

  EmptySlices(Observed entries) {
    this.entries = entries;
    for (int mode = 0; mode < entries.x.order(); mode++) {
      int[] counts = entries.perSlice(mode);
      empty.put(mode, IntStream.range(0, counts.length).filter(i -> counts[i] == 0).toArray());
    }
    empty.values().removeIf(indices -> indices.length == 0);
  }

  /** Returns the model with its guess for the empty slices. */
  Decomposition filled(Decomposition model) {
    Decomposition filled = model;
    for (Map.Entry<Integer, int[]> slices : empty.entrySet()) {
      filled = withMean(filled, slices.getKey(), Arrays.stream(slices.getValue()));
    }
    return filled;
  }

  /**
   * Returns the RRE to expect on all gaps, given that on the gaps in other slices. What the mean
   * slice loses is measured by putting it in the place of the observed slices.
   */
  double validationRre(Decomposition guesses, double elsewhere) {
    double left = 1;
    double sum = 0;
    for (Map.Entry<Integer, int[]> slices : empty.entrySet()) {
      int length = (int) entries.x.dim(slices.getKey());
      double share = left * slices.getValue().length / length;
      sum += share * entries.rreOf(withMean(guesses, slices.getKey(), IntStream.range(0, length)));
      left -= share;
    }
    return (sum + Math.max(0, left - entries.density()) * elsewhere) / (1 - entries.density());
  }

  /** A slice is linear in its row, so the mean slice has the mean row. */
  private Decomposition withMean(Decomposition model, int mode, IntStream replaced) {
    ModeFactor factor = new ModeFactor(model, mode);
    Tensor rows = factor.rows();
    double[] known = Arrays.stream(entries.perSlice(mode)).mapToDouble(Integer::signum).toArray();
    double[] shares = Columns.scaled(1 / Arrays.stream(known).sum(), known);
    Matrix mean = Tensors.matrix(rows.times(0, Tensor.of(shares, 1, shares.length)));
    replaced.forEach(i -> Blas.copy(mean, Tensors.matrix(rows).rows(i, 1)));
    return factor.with(rows);
  }

  /** Returns a note for each mode that has empty slices. */
  List<String> notes() {
    ModeLabels labels = entries.x.labels();
    List<String> notes = new ArrayList<>();
    empty.forEach(
        (mode, indices) -> {
          List<String> names = Arrays.stream(indices).mapToObj(i -> labels.label(mode, i)).toList();
          notes.add(
              "In %s there is no observed entry at %s, so the guess there is only the mean of the other slices."
                  .formatted(Modes.spell(labels, mode), Messages.quoteAll(names)));
        });
    return notes;
  }
}
