package io.github.coreshape;

/** What a fit does about missing values: NaN, absent cells, or entries that a mask hides. */
public enum Missing {
  /** Stops, with their count. The default. */
  REFUSE,
  /**
   * Fits the observed entries, and estimates the error on the gaps from some that it holds back.
   * The RRE is that of the observed entries, and there is no bound.
   */
  IMPUTE,
  /** Takes them for zeros. */
  ZERO,
  /**
   * Stores in a compact fit where they are, and rebuilds them as NaN. The RRE is that of the
   * observed entries.
   */
  KEEP
}
