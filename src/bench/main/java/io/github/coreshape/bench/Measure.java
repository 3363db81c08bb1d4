package io.github.coreshape.bench;

/**
 * One run of a task.
 *
 * @param bound the lower bound on the RRE, or 0
 * @param setting a peer's setting, or how many times coreshape read its file
 */
record Measure(
    double seconds,
    long peakBytes,
    double rre,
    double bound,
    String shape,
    long parameters,
    String setting) {}
