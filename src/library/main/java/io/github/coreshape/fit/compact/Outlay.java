package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.PartWriter;

/** What some of a file takes, and the RRE that it adds. */
record Outlay(double bytes, double error) {
  static final Outlay NONE = new Outlay(0, 0);

  Outlay plus(Outlay other) {
    return new Outlay(bytes + other.bytes, error + other.error);
  }

  Outlay minus(Outlay other) {
    return new Outlay(bytes - other.bytes, error - other.error);
  }

  /** Returns both sides as one squared error, for an outlay whose error is in steps. */
  double loss() {
    return error + Byte.SIZE * PartWriter.BIT_WORTH * bytes;
  }
}
