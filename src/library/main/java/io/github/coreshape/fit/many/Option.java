package io.github.coreshape.fit.many;

/** A way to store one of many tensors: its ranks, its numbers, and what it adds to the mean RRE. */
@SuppressWarnings("ArrayRecordComponent") // Equal ranks are the same array.
record Option(int[] ranks, long size, double error) {}
