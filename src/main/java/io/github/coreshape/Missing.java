package io.github.coreshape;

/** What a fit does about missing values: NaN, absent cells, or entries that a mask hides. */
public enum Missing {
  /** Stops, with their count. The default. */
  REFUSE,
  /** Fits the observed entries, by iterated imputation. The RRE is theirs; there is no bound. */
  IMPUTE,
  /** Takes them for zeros. */
  ZERO
}
