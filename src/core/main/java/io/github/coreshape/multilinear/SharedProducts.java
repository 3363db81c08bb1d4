package io.github.coreshape.multilinear;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The products of X with factors that change one at a time, as HOOI asks for them.
 *
 * <p>The modes are halved again and again, and X projected on one half serves all modes of the
 * other. It is kept until one of its factors changes. So a sweep reads X twice, whatever its order,
 * as long as those projections fit in memory.
 */
public final class SharedProducts implements AutoCloseable {
  /** The projection on all modes but one may take this share of the memory: nothing replaces it. */
  private static final double MOST_MEMORY = 0.25;

  private final Tensor x;
  private final Map<Integer, Tensor> factors;
  private final List<Integer> cut;

  /** X projected on each of some sets of modes. */
  private final Map<Set<Integer>, Tensor> kept = new HashMap<>();

  /** Takes over orthonormal factors. */
  public SharedProducts(Tensor x, Map<Integer, Tensor> factors) {
    this.x = x;
    this.factors = new HashMap<>(factors);
    cut = factors.keySet().stream().filter(n -> factor(n).dim(1) < x.dim(n)).sorted().toList();
  }

  /** Returns the modes that lose something. A square factor only rotates, and is left out. */
  public List<Integer> cutModes() {
    return cut;
  }

  /** Returns the present factors, by mode. */
  public Map<Integer, Tensor> factors() {
    return Map.copyOf(factors);
  }

  /** Returns the present factor of a mode. */
  public Tensor factor(int mode) {
    return requireNonNull(factors.get(mode));
  }

  /** Frees a mode's factor, and all that was made with it, for a new one. */
  public void replace(int mode, Tensor factor) {
    factor(mode).close();
    factors.put(mode, factor);
    for (Set<Integer> modes : List.copyOf(kept.keySet())) {
      if (modes.contains(mode)) {
        requireNonNull(kept.remove(modes)).close();
      }
    }
  }

  /**
   * Returns X projected on the factors of all other cut modes. It holds until one of them changes.
   */
  public Projected onAllModesBut(int mode) {
    Projected y = Projected.of(x);
    Set<Integer> done = new HashSet<>();
    for (List<Integer> group = cut; group.size() > 1; ) {
      List<Integer> low = group.subList(0, group.size() / 2);
      List<Integer> high = group.subList(group.size() / 2, group.size());
      group = low.contains(mode) ? low : high;
      List<Integer> other = low.contains(mode) ? high : low;
      done.addAll(other);
      double room =
          group.size() == 1
              ? Math.min(
                  MOST_MEMORY * Memory.limit() / Double.BYTES,
                  (double) Tensors.array(x).forASuccessor())
              : (double) Tensors.array(x).allowance();
      Projected next = y.on(only(other));
      y = next.size() <= room ? Projected.of(keep(done, next)) : next;
    }
    return y;
  }

  /**
   * Returns X projected on the factors of all cut modes, which holds until one changes. It is made
   * from {@link #onAllModesBut} this mode.
   */
  public Tensor onAllModes(int mode) {
    Tensor known = kept.get(Set.copyOf(cut));
    return known != null ? known : keep(cut, onAllModesBut(mode).on(only(List.of(mode))));
  }

  /** Returns the core, X projected on all factors, as a new tensor. */
  public Tensor core() {
    Map<Integer, Tensor> square = new HashMap<>(factors);
    cut.forEach(square::remove);
    return ModeProducts.project(cut.isEmpty() ? x : onAllModes(cut.get(0)), square);
  }

  private Tensor keep(Collection<Integer> modes, Projected y) {
    return kept.computeIfAbsent(Set.copyOf(modes), unused -> y.multiply());
  }

  private Map<Integer, Tensor> only(List<Integer> modes) {
    Map<Integer, Tensor> some = new HashMap<>(factors);
    some.keySet().retainAll(modes);
    return some;
  }

  /** Frees the products. The factors stay. */
  @Override
  public void close() {
    kept.values().forEach(Tensor::close);
  }
}
