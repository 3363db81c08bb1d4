package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;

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

  private static final RankLimits NONE = new RankLimits(Map.of(), Map.of());

  final Map<Integer, Limit> byMode;
  private final Map<String, Limit> byName;

  private RankLimits(Map<Integer, Limit> byMode, Map<String, Limit> byName) {
    this.byMode = byMode;
    this.byName = byName;
  }

  /** Returns the limits that leave every mode free. */
  public static RankLimits none() {
    return NONE;
  }

  /** Gives a mode exactly this rank. */
  public RankLimits fixed(int mode, int rank) {
    return and(mode, new Limit(Kind.FIXED, rank));
  }

  /** Gives the mode of this name exactly this rank. */
  public RankLimits fixed(String mode, int rank) {
    return and(mode, new Limit(Kind.FIXED, rank));
  }

  /** Gives a mode this rank or less. */
  public RankLimits atMost(int mode, int rank) {
    return and(mode, new Limit(Kind.AT_MOST, rank));
  }

  /** Gives the mode of this name this rank or less. */
  public RankLimits atMost(String mode, int rank) {
    return and(mode, new Limit(Kind.AT_MOST, rank));
  }

  /** Keeps a mode whole: its rank is its length, and no factor is stored or paid for. */
  public RankLimits whole(int mode) {
    return and(mode, new Limit(Kind.WHOLE, 1));
  }

  /** Keeps the mode of this name whole. */
  public RankLimits whole(String mode) {
    return and(mode, new Limit(Kind.WHOLE, 1));
  }

  /** Returns these limits with each name replaced by the number of its mode. */
  public RankLimits numbered(ToIntFunction<String> modeOfName) {
    RankLimits limits = new RankLimits(byMode, Map.of());
    for (Map.Entry<String, Limit> named : byName.entrySet()) {
      limits = limits.and(modeOfName.applyAsInt(named.getKey()), named.getValue());
    }
    return limits;
  }

  /** Returns the limits by mode, and refuses names, which only a tensor can explain. */
  Map<Integer, Limit> byMode() {
    if (!byName.isEmpty()) {
      throw new BadInputException(
          "The modes have no names here, so %s cannot be limited: give the number of each mode.",
          byName.keySet());
    }
    return byMode;
  }

  /** Tells whether every mode is free. */
  public boolean isEmpty() {
    return byMode.isEmpty() && byName.isEmpty();
  }

  private RankLimits and(int mode, Limit limit) {
    return new RankLimits(and(byMode, mode, limit), byName);
  }

  private RankLimits and(String mode, Limit limit) {
    return new RankLimits(byMode, and(byName, mode, limit));
  }

  private static <K> Map<K, Limit> and(Map<K, Limit> earlier, K mode, Limit limit) {
    if (limit.rank() < 1) {
      throw new BadInputException(
          "Rank %d of mode %s is out of range: a rank is at least 1.", limit.rank(), mode);
    }
    Map<K, Limit> more = new TreeMap<>(earlier);
    if (more.put(mode, limit) != null) {
      throw new BadInputException("Mode %s has two limits: keep one of them.", mode);
    }
    return more;
  }
}
