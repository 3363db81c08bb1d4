package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.result.Modes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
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
  Decomposition filled(Decomposition model) {
    Decomposition filled = model;
    for (int mode : modes) {
      filled = withMean(filled, mode, i -> counts[mode][i] == 0);
    }
    return filled;
  }

  /**
   * Returns the RRE to expect on all gaps, given that on the gaps in other slices. What the mean
   * slice loses is measured by putting it in the place of the observed slices.
   */
  double validationRre(Decomposition guesses, double elsewhere) {
    double gaps = 1 - entries.density();
    double left = 1;
    double sum = 0;
    for (int mode : modes) {
      double share = left * empty(mode).length / counts[mode].length;
      sum += share * entries.rreOf(withMean(guesses, mode, i -> true));
      left -= share;
    }
    return modes.length == 0
        ? elsewhere
        : (sum + Math.max(0, left - entries.density()) * elsewhere) / gaps;
  }

  /** A slice is linear in its row of the array that holds the mode, so that takes the mean row. */
  private Decomposition withMean(Decomposition model, int mode, IntPredicate replaced) {
    if (model instanceof Cp cp) {
      return cp.withColumns(mode, withMean(cp.columns(mode), mode, replaced));
    }
    NetworkView view = (NetworkView) model;
    TreeLayout layout = view.network().layout;
    Tensor[] nodes = new Tensor[layout.root + 1];
    for (int v = 0; v < nodes.length; v++) {
      nodes[v] = view.network().node(v);
      int axis = layout.axis(v, mode);
      if (axis >= 0) {
        double[][] fibres = withMean(Columns.of(nodes[v].unfold(axis)), mode, replaced);
        nodes[v] = Columns.toTensor(fibres).fold(axis, nodes[v].dims());
      }
    }
    return view.over(new Network(layout, nodes));
  }

  private double[][] withMean(double[][] fibres, int mode, IntPredicate replaced) {
    int[] known =
        IntStream.range(0, counts[mode].length).filter(i -> counts[mode][i] > 0).toArray();
    double[][] changed = new double[fibres.length][counts[mode].length];
    for (int k = 0; k < fibres.length; k++) {
      double[] fibre = fibres[k];
      double mean = Arrays.stream(known).mapToDouble(i -> fibre[i]).sum() / known.length;
      Arrays.setAll(changed[k], i -> replaced.test(i) ? mean : fibre[i]);
    }
    return changed;
  }

  /** Returns a note for each mode that has empty slices. */
  List<String> describe(ModeLabels labels) {
    return Arrays.stream(modes).mapToObj(mode -> describe(labels, mode)).toList();
  }

  private String describe(ModeLabels labels, int mode) {
    int[] empty = empty(mode);
    List<String> first =
        Arrays.stream(empty).limit(NAMED).mapToObj(i -> labels.label(mode, i)).toList();
    return "In %s there is no observed entry at %s%s, so the guess there is only the mean of the other slices."
        .formatted(
            Modes.spell(labels, mode),
            String.join(", ", first),
            empty.length > NAMED ? " and " + Text.count(empty.length - NAMED) + " more" : "");
  }
}
