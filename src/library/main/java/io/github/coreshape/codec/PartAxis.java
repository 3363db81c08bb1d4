package io.github.coreshape.codec;

import java.nio.ByteBuffer;

/** One mode of a part: its length, its rank, and how its factor is stored. */
public record PartAxis(int length, int rank, Basis basis) {
  /** A mode has no factor, or one that is stored as it is, or as its {@link Cosines}. */
  public enum Basis {
    WHOLE,
    SAMPLES,
    COSINES
  }

  static PartAxis read(ByteBuffer in, long length) {
    int code = FileFields.number(in, 0, 2 * length);
    Basis ofFactor = code % 2 == 1 ? Basis.SAMPLES : Basis.COSINES;
    return code == 0
        ? new PartAxis((int) length, (int) length, Basis.WHOLE)
        : new PartAxis((int) length, (code - 1) / 2 + 1, ofFactor);
  }

  /** Returns the number that stands for the rank and the basis. */
  long code() {
    return basis == Basis.WHOLE ? 0 : 2L * rank - (basis == Basis.SAMPLES ? 1 : 0);
  }
}
