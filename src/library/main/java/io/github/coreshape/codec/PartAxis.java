package io.github.coreshape.codec;

/** One mode of a part: its length, its rank, and how its factor is stored. */
public record PartAxis(int length, int rank, Basis basis) {
  /** A mode has no factor, or one that is stored as it is, or as its {@link Cosines}. */
  public enum Basis {
    WHOLE,
    SAMPLES,
    COSINES
  }
}
