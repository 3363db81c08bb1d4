package io.github.coreshape.io.table;

/** The sequences in a table of spectra, one for each mode, and the mode lengths. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Sequences(long[] dims, double[][] sequences) {}
