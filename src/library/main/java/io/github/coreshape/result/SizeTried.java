package io.github.coreshape.result;

import io.github.coreshape.packing.Shape;

/**
 * One size that a fit with missing values tried, while some observed entries were held back. Where
 * {@code rre} falls and {@code validationRre} does not, the added numbers only learn noise.
 *
 * @param parameters the count of stored numbers
 * @param rre the RRE on the entries that were fitted
 * @param validationRre the RRE on the entries that were held back
 */
public record SizeTried(Shape shape, long parameters, double rre, double validationRre) {}
