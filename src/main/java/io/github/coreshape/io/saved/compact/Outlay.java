package io.github.coreshape.io.saved.compact;

/** What some of a file takes, and the RRE that it adds. */
record Outlay(double bytes, double error) {
  static final Outlay NONE = new Outlay(0, 0);

  Outlay plus(Outlay other) {
    return new Outlay(bytes + other.bytes, error + other.error);
  }

  Outlay times(double factor) {
    return new Outlay(factor * bytes, factor * error);
  }
}
