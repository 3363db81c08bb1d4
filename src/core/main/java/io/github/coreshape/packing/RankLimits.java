package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internals;
import io.github.coreshape.shapes.ShapeSpace.Limit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToIntFunction;

/**
 * Limits on single modes of a Tucker decomposition. Immutable; a mode takes one limit.
 *
 * <pre>{@code
 * RankLimits.none().atMost(0, 40).whole(2)   // at most 40 in mode 0; the colours stay as they are
 * }</pre>
 */
public final class RankLimits extends Internals.Holder<Map<Object, Limit>> {
  private static final RankLimits NONE = new RankLimits(Map.of());

  /** The limits by the number or the name of their mode. */
  private final Map<Object, Limit> byMode;

  private RankLimits(Map<Object, Limit> byMode) {
    this.byMode = byMode;
  }

  /** Returns the limits that leave every mode free. */
  public static RankLimits none() {
    return NONE;
  }

  /** Gives a mode exactly this rank. */
  public RankLimits fixed(int mode, int rank) {
    return and(mode, new Limit(rank, rank));
  }

  /** Gives the mode of this name exactly this rank. */
  public RankLimits fixed(String mode, int rank) {
    return and(mode, new Limit(rank, rank));
  }

  /** Gives a mode this rank or less. */
  public RankLimits atMost(int mode, int rank) {
    return and(mode, new Limit(1, rank));
  }

  /** Gives the mode of this name this rank or less. */
  public RankLimits atMost(String mode, int rank) {
    return and(mode, new Limit(1, rank));
  }

  /** Keeps a mode whole: its rank is its length, and no factor is stored or paid for. */
  public RankLimits whole(int mode) {
    return and(mode, Limit.WHOLE);
  }

  /** Keeps the mode of this name whole. */
  public RankLimits whole(String mode) {
    return and(mode, Limit.WHOLE);
  }

  /** Returns these limits with each name replaced by the number of its mode. */
  public RankLimits numbered(ToIntFunction<String> modeOfName) {
    RankLimits limits = NONE;
    for (Map.Entry<Object, Limit> entry : byMode.entrySet()) {
      Object mode =
          entry.getKey() instanceof String name ? modeOfName.applyAsInt(name) : entry.getKey();
      limits = limits.and(mode, entry.getValue());
    }
    return limits;
  }

  /** Tells whether every mode is free. */
  public boolean isEmpty() {
    return byMode.isEmpty();
  }

  private RankLimits and(Object mode, Limit limit) {
    if (limit.most() < 1) {
      throw new BadInputException(
          "Rank %d of mode %s is out of range: a rank is at least 1.", limit.most(), mode);
    }
    Map<Object, Limit> more = new LinkedHashMap<>(byMode);
    if (more.put(mode, limit) != null) {
      throw new BadInputException("Mode %s has two limits: keep one of them.", mode);
    }
    return new RankLimits(more);
  }

  @Override
  protected Map<Object, Limit> inside() {
    return byMode;
  }
}
