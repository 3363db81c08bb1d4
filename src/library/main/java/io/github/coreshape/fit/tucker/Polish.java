package io.github.coreshape.fit.tucker;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Progress;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * HOOI on a large tensor, in as few passes over it as will do.
 *
 * <p>A pass projects X on just enough factors to make it small. Every other factor is then updated
 * on that projection, which also gives the core. The next pass starts with the factors that have
 * waited longest. So a start that a box left nearly right takes one or two passes, and not whole
 * sweeps.
 */
final class Polish {
  /**
   * After a pass that gains this many times HOOI's tolerance, the other factors are updated once
   * more, and after three times that gain all are. That usually gains a hundredth as much.
   */
  private static final int LAST_GAIN = 200;

  /**
   * A factor that exchanges this many directions has a rank that ends among equal values, as in
   * noise. Quick updates crawl there, so whole sweeps follow unless each would read a file.
   */
  private static final double EXCHANGED = 0.5;

  /** Work on a projection this many times smaller than X costs little beside the pass. */
  private static final int SMALL = 4;

  /**
   * Orthonormal factors, which the polish takes over.
   *
   * @param stale the modes whose factors were chosen among only some of their directions
   */
  record Start(Map<Integer, Tensor> factors, double rre, Set<Integer> stale) {
    /** Returns the factors in the coordinates that some vectors are given in. */
    Start lifted(Map<Integer, Tensor> vectors) {
      Map<Integer, Tensor> lifted = new HashMap<>(factors);
      Set<Integer> more = new TreeSet<>(stale);
      vectors.forEach(
          (mode, basis) -> {
            lifted.put(
                mode, ModeProducts.expand(requireNonNull(factors.get(mode)), Map.of(0, basis)));
            if (basis.dim(1) < basis.dim(0)) {
              more.add(mode);
            }
          });
      return new Start(lifted, rre, more);
    }

    Start without(Set<Integer> notStale) {
      Set<Integer> fewer = new TreeSet<>(stale);
      fewer.removeAll(notStale);
      return new Start(factors, rre, fewer);
    }
  }

  private final Tensor x;
  private final double outside;
  private final Map<Integer, Tensor> factors;
  private final Set<Integer> stale;

  /** The modes with a factor, from the one that has waited longest for an update. */
  private final List<Integer> waiting;

  private final List<Double> history = new ArrayList<>();

  /** The most that the last pass turned a factor: the sum of the squared sines of the angles. */
  private double turned;

  private Polish(Tensor x, double outside, Start start) {
    this.x = x;
    this.outside = outside;
    factors = new HashMap<>(start.factors());
    stale = new TreeSet<>(start.stale());
    waiting = new ArrayList<>(new TreeSet<>(factors.keySet()));
    waiting.sort(
        Comparator.comparing((Integer mode) -> !stale.contains(mode))
            .thenComparing(mode -> shrink(mode) == 1));
    history.add(start.rre());
  }

  /**
   * Refines factors on X, which lacks the share {@code outside} of the tensor that errors refer to.
   */
  static Hooi.Result on(Tensor x, double outside, Start start, Hooi hooi) {
    return new Polish(x, outside, start).run(hooi);
  }

  /** Updates each stale factor once. */
  static Start refresh(Tensor x, double outside, Start start) {
    Polish polish = new Polish(x, outside, start);
    while (!polish.stale.isEmpty()) {
      polish.pass().close();
    }
    return new Start(polish.factors, polish.rre(0), Set.of());
  }

  private Hooi.Result run(Hooi hooi) {
    if (factors.isEmpty()) {
      return hooi.run(x, factors, outside);
    }
    try (Progress progress = Progress.of("HOOI", 0)) {
      while (true) {
        Set<Integer> before = Set.copyOf(stale);
        Tensor core = pass();
        progress.step();
        double gain = (rre(1) - rre(0)) / (LAST_GAIN * hooi.tolerance() * rre(0));
        if (gain > 1) {
          factors.keySet().stream()
              .filter(mode -> shrink(mode) < 1 && (gain > 3 || !before.contains(mode)))
              .forEach(stale::add);
        }
        if (rre(0) < Spectrum.RESIDUAL_BELOW) {
          core.close();
          return hooi.run(x, factors, outside); // It measures such an error from the residual.
        }
        if (turned > EXCHANGED
            && rre(1) - rre(0) > 2 * CoreBox.QUICK.tolerance() * rre(0)
            && !x.array().isOnDisk()) {
          core.close();
          Hooi.Result swept =
              new Hooi(hooi.sweeps(), CoreBox.QUICK.tolerance()).run(x, factors, outside);
          history.addAll(swept.history());
          return new Hooi.Result(swept.tucker(), history);
        }
        if (stale.isEmpty() || history.size() > x.order() * hooi.sweeps()) {
          return new Hooi.Result(new Tucker(core, factors), history);
        }
        core.close();
      }
    }
  }

  private double rre(int passesAgo) {
    return history.get(history.size() - 1 - passesAgo);
  }

  /** Makes one pass, and returns the core. */
  private Tensor pass() {
    Map<Integer, Tensor> held = new HashMap<>();
    double size = (double) x.size();
    double room =
        Math.min(
            (double) Math.min(x.array().allowance(), x.array().forAProjection()), size / SMALL);
    List<Integer> others = new ArrayList<>(waiting.subList(1, waiting.size()));
    others.sort(
        Comparator.comparing((Integer mode) -> stale.contains(mode)).thenComparing(this::shrink));
    for (int mode : others) {
      if (shrink(mode) < 1 && (size > room || !(stale.isEmpty() || stale.contains(mode)))) {
        held.put(mode, factors.get(mode));
        size *= shrink(mode);
      }
    }
    if (size > Math.max(room, Math.min(x.size() / 2.0, (double) x.array().allowance()))) {
      held.clear(); // No projection is small, so a plain sweep does as well, and minds the memory.
    }
    Map<Integer, Tensor> free = new HashMap<>(factors);
    free.keySet().removeAll(held.keySet());
    try (Tensor projected = held.isEmpty() ? null : ModeProducts.project(x, held)) {
      Tensor y = projected == null ? x : projected;
      Map<Integer, Tensor> earlier = new HashMap<>(free);
      earlier.replaceAll((mode, factor) -> factor.copy());
      Tucker result = new Hooi(1, 0).run(y, free, 0).tucker();
      turned = 0;
      earlier.forEach((mode, factor) -> noteTurn(factor, result.factor(mode)));
      factors.putAll(result.factors());
      stale.removeAll(free.keySet());
      waiting.sort(Comparator.comparing(mode -> free.containsKey(mode) || shrink(mode) == 1));
      history.add(outside + (1 - outside) * Spectrum.lostShare(result.core(), x));
      return result.core();
    }
  }

  private void noteTurn(Tensor from, Tensor to) {
    try (from;
        Tensor overlap = ModeProducts.project(from, Map.of(0, to))) {
      turned = Math.max(turned, (double) from.dim(1) - overlap.norm() * overlap.norm());
    }
  }

  private double shrink(int mode) {
    return (double) requireNonNull(factors.get(mode)).dim(1) / x.dim(mode);
  }
}
