package io.github.coreshape.fit.project;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * New data with its modes and indices in the order of a fit's. Modes are paired by name and else by
 * position, and so are the indices of a mode by label.
 *
 * @param ours the fit's names and labels, as they are compared
 * @param theirs those of the data
 * @param notes takes what was assumed
 */
public record Alignment(ModeLabels ours, ModeLabels theirs, List<String> notes) {
  /** The free mode of a tensor that must match the fit in every mode. */
  public static final int NO_MODE = -1;

  /**
   * Returns a tensor under the fit's names and labels, maybe in the same memory, or refuses it.
   *
   * @param free the fit's mode in which the data has slices of its own; a single slice may lack it
   */
  public static Tensor of(Result fit, Tensor x, int free, List<String> notes) {
    Alignment names =
        new Alignment(Modes.normalized(fit.labels()), Modes.normalized(x.labels()), notes);
    long[] dims = fit.dims();
    boolean single = free != NO_MODE && x.order() == dims.length - 1;
    if (x.order() != dims.length && !single) {
      throw new BadInputException(
          "The new data is %s, but the fit is of a %s tensor: give it the same %d modes.",
          Text.dims(x.dims()), Text.dims(dims), dims.length);
    }
    int[] partners = names.partners(dims.length, single ? free : NO_MODE);
    List<List<String>> labels = new ArrayList<>(fit.labels().labels());
    int[][] places = new int[x.order()][];
    if (single) {
      dims[free] = 1;
      labels.set(free, List.of());
    }
    for (int own = 0; own < partners.length; own++) {
      int mode = partners[own];
      if (mode == free) {
        dims[free] = x.dim(own);
        labels.set(free, x.labels().labels().get(own));
        places[own] = IntStream.range(0, (int) x.dim(own)).toArray();
      } else {
        places[own] = names.places(mode, dims[mode], own, x.dim(own));
      }
    }
    boolean inOrder =
        !single
            && ArrayUtils.isSorted(partners)
            && Arrays.stream(places).allMatch(ArrayUtils::isSorted);
    return (inOrder ? x : rearranged(x, dims, partners, places))
        .withLabels(new ModeLabels(fit.labels().names(), labels));
  }

  /** Returns the fit's mode for each of the data's: that of its name, or else the next one left. */
  private int[] partners(int order, int lacking) {
    List<Integer> open = new ArrayList<>(IntStream.range(0, order).boxed().toList());
    open.remove(Integer.valueOf(lacking));
    int[] partners = new int[open.size()];
    for (int own = 0; own < partners.length; own++) {
      List<String> names = open.stream().map(ours.names()::get).toList();
      int place = theirs.isNamed(own) ? names.indexOf(theirs.names().get(own)) : -1;
      partners[own] = place < 0 ? NO_MODE : open.remove(place);
    }
    Arrays.setAll(partners, own -> partners[own] == NO_MODE ? open.remove(0) : partners[own]);
    return partners;
  }

  /** Returns the fit's index for each of the data's in one mode. */
  private int[] places(int mode, long length, int own, long ownLength) {
    List<String> wanted = ours.labels().get(mode);
    List<String> given = theirs.labels().get(own);
    String name = Modes.spell(ours, mode);
    String ownName = theirs.names().get(own);
    boolean sameLabels = !given.isEmpty() && Set.copyOf(given).equals(Set.copyOf(wanted));
    if (theirs.isNamed(own)
        && ((ours.isNamed(mode) && !sameLabels) || ours.names().contains(ownName))
        && !ours.names().get(mode).equalsIgnoreCase(ownName)) {
      throw new BadInputException(
          "The new data has %s where the fit has %s: give it the fit's modes, %s.",
          Modes.spell(theirs, own), name, Messages.quoteAll(ours.names()));
    } else if (!wanted.isEmpty() && !given.isEmpty() && !wanted.equals(given)) {
      return byLabel(name, wanted, given);
    } else if (length != ownLength) {
      throw new BadInputException(
          "The new data has length %d in %s, and the fit has %d: only the mode of the new slices"
              + " may differ.",
          ownLength, name, length);
    } else if (wanted.isEmpty() != given.isEmpty()) {
      notes.add(
          "Only the %s has labels for %s, so its indices are matched by position."
              .formatted(given.isEmpty() ? "fit" : "new data", name));
    }
    return IntStream.range(0, (int) length).toArray();
  }

  private static int[] byLabel(String name, List<String> wanted, List<String> given) {
    Map<String, Integer> places = new HashMap<>();
    wanted.forEach(label -> places.putIfAbsent(label, places.size()));
    Set<String> present = new HashSet<>(given);
    List<String> unknown = given.stream().filter(label -> !places.containsKey(label)).toList();
    List<String> lacking = wanted.stream().filter(label -> !present.contains(label)).toList();
    if (!unknown.isEmpty() || !lacking.isEmpty()) {
      throw new BadInputException(
          "In %s, the new data %s: give it the fit's labels, with an empty value for any that was not measured.",
          name,
          unknown.isEmpty()
              ? "lacks " + Messages.quoteAll(lacking)
              : "has " + Messages.quoteAll(unknown) + ", which the fit does not know");
    } else if (places.size() < wanted.size() || present.size() < given.size()) {
      throw new BadInputException(
          "The labels of %s repeat, so they cannot be matched: give them in the fit's order.",
          name);
    }
    return given.stream().mapToInt(label -> places.getOrDefault(label, 0)).toArray();
  }

  private static Tensor rearranged(Tensor x, long[] dims, int[] partners, int[][] places) {
    long[] strides = Dims.select(Dims.steps(dims, Dims.rotation(0, dims.length)), partners);
    Tensors.array(x).requireEveryEntry("Matching the fit's labels");
    TensorBuilder copy = TensorBuilder.scratch(dims);
    int[] index = new int[places.length];
    x.forEachRun(
        (values, count) -> {
          for (int i = 0; i < count; i++) {
            long position = 0;
            for (int own = 0; own < index.length; own++) {
              position += places[own][index[own]] * strides[own];
            }
            copy.set(position, values[i]);
            for (int own = index.length - 1; own >= 0 && ++index[own] == places[own].length; ) {
              index[own--] = 0;
            }
          }
        });
    return copy.build();
  }
}
