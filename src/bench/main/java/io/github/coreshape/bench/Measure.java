package io.github.coreshape.bench;

/**
 * One run of a task.
 *
 * @param setting a peer's setting, or how many times coreshape read its file
 */
record Measure(
    double seconds, long peakBytes, double rre, String shape, long parameters, String setting) {}
