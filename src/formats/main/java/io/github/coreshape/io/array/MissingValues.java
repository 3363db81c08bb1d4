package io.github.coreshape.io.array;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.tensor.Tensor;

/** Applies {@code --missing-value} to what any reader gives. */
public final class MissingValues {
  private MissingValues() {}

  /** Returns a view with NaN for the named values. It keeps the type, and a file stays streamed. */
  public static Tensor hide(Tensor read, ReadOptions options) {
    Tensor x = read;
    for (double value : options.missingValues()) {
      double[] marks = Recoding.marks(value, read.type());
      Recoding masking = Recoding.of(marks, new double[] {1}, new double[1]);
      if (masking.changes(Sparse.values(read))) {
        x = Sparse.edited(x, masking).withName(read.name());
      } else {
        options.note(
            "No entry has the missing value %s, so it changes nothing. It is compared with the"
                + " values as they are read, after any scale and offset that the file states.",
            value);
      }
    }
    return x;
  }
}
