package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import java.util.Map;
import java.util.TreeMap;

/**
 * Limits on single modes of a Tucker decomposition. Immutable; a mode takes one limit.
 *
 * <pre>{@code
 * RankLimits.none().atMost(0, 40).whole(2)   // at most 40 in mode 0; the colours stay as they are
 * }</pre>
 */
public final class RankLimits {
  enum Kind {
    FIXED,
    AT_MOST,
    WHOLE
  }

  record Limit(Kind kind, int rank) {}

  private static final RankLimits NONE = new RankLimits(Map.of());

  final Map<Integer, Limit> byMode;

  private RankLimits(Map<Integer, Limit> byMode) {
    this.byMode = byMode;
  }

  /** Returns the limits that leave every mode free. */
  public static RankLimits none() {
    return NONE;
  }

  /** Gives a mode exactly this rank. */
  public RankLimits fixed(int mode, int rank) {
    return and(mode, new Limit(Kind.FIXED, rank));
  }

  /** Gives a mode this rank or less. */
  public RankLimits atMost(int mode, int rank) {
    return and(mode, new Limit(Kind.AT_MOST, rank));
  }

  /** Keeps a mode whole: its rank is its length, and no factor is stored or paid for. */
  public RankLimits whole(int mode) {
    return and(mode, new Limit(Kind.WHOLE, 1));
  }

  /** Tells whether every mode is free. */
  @Internal
  public boolean isEmpty() {
    return byMode.isEmpty();
  }

  private RankLimits and(int mode, Limit limit) {
    if (limit.rank() < 1) {
      throw new BadInputException(
          "Rank %d of mode %d is out of range: a rank is at least 1.", limit.rank(), mode);
    }
    Map<Integer, Limit> more = new TreeMap<>(byMode);
    if (more.put(mode, limit) != null) {
      throw new BadInputException("Mode %d has two limits: keep one of them.", mode);
    }
    return new RankLimits(more);
  }
}
