package io.github.coreshape.io.table;

import io.github.coreshape.base.Internal;

/** The sequences in a table of spectra, one for each mode, and the mode lengths. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
@Internal
public record Sequences(long[] dims, double[][] sequences) {}
