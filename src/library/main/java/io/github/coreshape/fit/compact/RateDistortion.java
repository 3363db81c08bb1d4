package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.PartCoder;

/** What some of a file takes, and the RRE that it adds. */
record RateDistortion(double bytes, double error) {
  static final RateDistortion NONE = new RateDistortion(0, 0);

  RateDistortion plus(RateDistortion other) {
    return new RateDistortion(bytes + other.bytes, error + other.error);
  }

  /** Returns both sides as one squared error, where the error is in steps. */
  double loss() {
    return error + Byte.SIZE * PartCoder.BIT_WORTH * bytes;
  }
}
