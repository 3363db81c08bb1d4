package io.github.coreshape.tensor;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import java.util.Arrays;

/**
 * Small tensors that together stand for a large one, X̂. A part of X̂ can be rebuilt without the
 * whole. Only coreshape implements this.
 */
public interface Decomposition {
  /** Returns the mode lengths of X̂. */
  long[] dims();

  /** Returns the ranks. */
  Shape shape();

  /** Returns the count of stored numbers. */
  long parameters();

  /** Rebuilds, as a new tensor, the box of these lengths whose first corner is {@code from}. */
  Tensor box(long[] from, long[] lengths);

  /** Rebuilds X̂. */
  default Tensor reconstruct() {
    return box(new long[dims().length], dims());
  }

  /** Rebuilds one entry of X̂. */
  default double get(long... index) {
    Dims.checkIndex(dims(), index);
    long[] ones = new long[index.length];
    Arrays.fill(ones, 1);
    try (Tensor entry = box(index, ones)) {
      return entry.toArray()[0];
    }
  }

  /** Rebuilds the entries of X̂ with one index fixed. */
  default Tensor slice(int mode, long index) {
    long[] lengths = dims();
    Dims.checkMode(mode, lengths.length);
    long[] from = new long[lengths.length];
    from[mode] = index;
    Dims.checkIndex(lengths, from);
    lengths[mode] = 1;
    return box(from, lengths).viewAs(Dims.without(lengths, mode));
  }

  /**
   * Returns the RRE ‖X − X̂‖²/‖X‖², a squared ratio. It is measured from the residual, slab by
   * slab, so tiny errors come out right.
   */
  double rre(Tensor x);

  /** Returns the format as commands and files spell it, such as {@code tucker} or {@code tt}. */
  String format();

  /** Names the format as a sentence would: "Tucker decomposition", "tensor train". */
  String formatInWords();
}
