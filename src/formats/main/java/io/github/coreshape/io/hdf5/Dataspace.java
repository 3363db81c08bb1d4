package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import java.util.Arrays;

/**
 * The mode lengths of a dataset or an attribute.
 *
 * @param limits the lengths that it may grow to, or {@link Hdf5Fields#NONE}
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Dataspace(long[] dims, long[] limits) {
  private static final int NULL_SPACE = 2;

  static Dataspace of(Hdf5Fields message) {
    int version = message.version(2, "dataspaces");
    long[] dims = new long[message.u8()];
    boolean limited = (message.u8() & 1) != 0;
    if (message.number(version == 1 ? 5 : 1) == NULL_SPACE && version == 2) {
      return new Dataspace(new long[1], new long[1]);
    }
    Arrays.setAll(dims, n -> message.length());
    long[] limits = new long[dims.length];
    for (int n = 0; n < dims.length; n++) {
      limits[n] = limited ? message.length() : dims[n];
      Flaw.unless(
          dims[n] >= 0 && (limits[n] == Hdf5Fields.NONE || limits[n] >= dims[n]),
          "an array is longer than its limit");
    }
    return new Dataspace(dims, limits);
  }

  long size() {
    return Arrays.stream(dims).reduce(1, Math::multiplyExact);
  }
}
