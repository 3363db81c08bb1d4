package io.github.coreshape.bench;

/** What one process measured of one task. A task that makes no decomposition leaves the rest 0. */
record Measure(double seconds, long peakBytes, double rre, String shape, long parameters) {}
