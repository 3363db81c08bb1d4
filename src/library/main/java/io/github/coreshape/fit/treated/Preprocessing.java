package io.github.coreshape.fit.treated;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Tensor;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The modes to centre across and to scale within, as Bro and Smilde (2003) use the words. All
 * centring comes first, and each step works on what the steps before it leave.
 */
public record Preprocessing(List<Integer> centered, List<Integer> scaled) {
  /** Leaves a tensor as it is. */
  public static final Preprocessing NONE = new Preprocessing(List.of(), List.of());

  /** Adds the centring across a mode of X. */
  public Preprocessing center(Tensor x, int mode) {
    if (x.dim(mode) == 1) {
      throw new BadInputException(
          "The mean across %s, of length 1, is the tensor itself: centre across another mode.",
          Modes.spell(x.labels(), mode));
    }
    return new Preprocessing(and(centered, x, mode, "centred"), scaled);
  }

  /** Adds the scaling within a mode of X. */
  public Preprocessing scale(Tensor x, int mode) {
    return new Preprocessing(centered, and(scaled, x, mode, "scaled"));
  }

  public boolean isEmpty() {
    return centered.isEmpty() && scaled.isEmpty();
  }

  private static List<Integer> and(List<Integer> modes, Tensor x, int mode, String done) {
    if (modes.contains(mode)) {
      throw new BadInputException(
          "The tensor is to be %s twice in %s: name that mode once.",
          done, Modes.spell(x.labels(), mode));
    }
    return Stream.concat(modes.stream(), Stream.of(mode)).toList();
  }

  /** Returns "means", "scales" or "means and scales". */
  String stored() {
    return scaled.isEmpty() ? "means" : centered.isEmpty() ? "scales" : "means and scales";
  }

  /** Takes the means and scales from the observed entries. */
  public Treatment measure(Tensor x, Consumer<String> notes) {
    Treatment treatment = Treatment.none(x.dims());
    for (int mode : centered) {
      treatment = Moments.centred(x, treatment, mode, notes);
    }
    for (int mode : scaled) {
      treatment = Moments.scaled(x, treatment, mode);
    }
    return treatment;
  }
}
