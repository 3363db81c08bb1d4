package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.tensor.ModeLabels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The slices with no observed entry. No fit knows them, so each gets the mean of the others. */
final class EmptySlices {
  /** A note names this many slices of a mode. */
  private static final int NAMED = 8;

  private final Observed entries;
  private final int[][] counts;
  private final int[] modes;

  EmptySlices(Observed entries) {
    this.entries = entries;
    counts =
        IntStream.range(0, entries.dims.length).mapToObj(entries::perSlice).toArray(int[][]::new);
    modes = IntStream.range(0, counts.length).filter(mode -> empty(mode).length > 0).toArray();
  }

  private int[] empty(int mode) {
    return IntStream.range(0, counts[mode].length).filter(i -> counts[mode][i] == 0).toArray();
  }

  /** Returns the model with its guess for the empty slices. */
  Model filled(Model model) {
    Model filled = model;
    for (int mode : modes) {
      filled = withMean(filled, mode, i -> counts[mode][i] == 0);
    }
    return filled;
  }

  Cp filled(Cp cp) {
    Cp filled = cp;
    for (int mode : modes) {
      filled = withMean(filled, mode, i -> counts[mode][i] == 0);
    }
    return filled.arranged();
  }

  /**
   * Returns the RRE to expect on all gaps, given that on the gaps in other slices. What the mean
   * slice loses is measured by putting it in the place of the observed slices.
   */
  double validationRre(IntToDoubleFunction rreOfMeanSlice, double elsewhere) {
    double gaps = 1 - entries.density();
    double left = 1;
    double sum = 0;
    for (int mode : modes) {
      double share = left * empty(mode).length / counts[mode].length;
      sum += share * rreOfMeanSlice.applyAsDouble(mode);
      left -= share;
    }
    return modes.length == 0
        ? elsewhere
        : (sum + Math.max(0, left - entries.density()) * elsewhere) / gaps;
  }

  Model withMean(Model model, int mode, IntPredicate replaced) {
    int node = model.axes.holder(mode);
    double[][] nodes = model.nodes.clone();
    nodes[node] = withMean(nodes[node], model.axes.stride(node, mode), mode, replaced);
    return new Model(model.axes, nodes, model.ridge);
  }

  Cp withMean(Cp cp, int mode, IntPredicate replaced) {
    return cp.withColumns(
        mode,
        Arrays.stream(cp.columns(mode))
            .map(u -> withMean(u, 1, mode, replaced))
            .toArray(double[][]::new));
  }

  private double[] withMean(double[] given, int stride, int mode, IntPredicate replaced) {
    int length = counts[mode].length;
    int known = length - empty(mode).length;
    double[] array = given.clone();
    for (int fiber = 0; fiber < array.length / length; fiber++) {
      int start = fiber / stride * stride * length + fiber % stride;
      double mean = 0;
      for (int i = 0; i < length; i++) {
        mean += counts[mode][i] > 0 ? array[start + i * stride] / known : 0;
      }
      for (int i = 0; i < length; i++) {
        array[start + i * stride] = replaced.test(i) ? mean : array[start + i * stride];
      }
    }
    return array;
  }

  /** Returns a note for each mode that has empty slices. */
  List<String> describe(ModeLabels labels) {
    List<String> notes = new ArrayList<>();
    for (int mode : modes) {
      int[] empty = empty(mode);
      String name = labels.names().get(mode);
      notes.add(
          "%s of %s no observed entry, so the guess there is only the mean of the other slices: %s%s."
              .formatted(
                  empty.length == 1 ? "One slice" : Text.count(empty.length) + " slices",
                  (name.equals("mode " + mode) ? name : "the mode " + name)
                      + (empty.length == 1 ? " has" : " have"),
                  Arrays.stream(empty)
                      .limit(NAMED)
                      .mapToObj(i -> labels.label(mode, i))
                      .collect(Collectors.joining(", ")),
                  empty.length > NAMED
                      ? " and " + Text.count(empty.length - NAMED) + " more"
                      : ""));
    }
    return notes;
  }
}
