package io.github.coreshape.io.array;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.io.stream.Spool;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/**
 * The way from a stored number to its value.
 *
 * @param wrap what is added to a negative number, where the type only seems signed
 * @param marks numbers that stand for a missing value, as do those outside {@code least} to {@code
 *     most}
 * @param scales one for each index of the mode that runs fastest, or one for all; so are {@code
 *     offsets}
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Recoding(
    double wrap, double[] marks, double least, double most, double[] scales, double[] offsets)
    implements Entries.Visitor {

  /** Returns the stored numbers that a written value stands for. */
  static double[] marks(double value, ElementType type) {
    if (!Narrowing.isFloat(type)) {
      return new double[] {value};
    }
    double stored = Narrowing.rounded(type, value);
    double largest = Narrowing.largest(type);
    // The largest number of a type is a common mark, and is often written with too few digits.
    boolean extreme = Math.abs(Math.abs(value) / largest - 1) < 1e-3;
    return extreme ? new double[] {stored, Math.copySign(largest, value)} : new double[] {stored};
  }

  static Recoding of(double[] marks, double[] scales, double[] offsets) {
    return new Recoding(
        0, marks, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, scales, offsets);
  }

  /** Returns how many values a type of signed integers has, or 0 for any other type. */
  static double wrapOf(ElementType type) {
    return Narrowing.isFloat(type) ? 0 : -2 * Narrowing.least(type);
  }

  /** Returns the values, and takes over the stored tensor. If nothing changes, that is returned. */
  Tensor of(Tensor stored) {
    if (isIdle() || (!isScaled() && !Tensors.array(stored).isStreamed() && !changes(stored))) {
      return stored;
    }

    return Spool.decoded(stored, this, type(stored.type()));
  }

  /** Returns the type that holds the values of stored numbers. */
  public ElementType type(ElementType stored) {
    return isIdle() ? stored : isScaled() ? ElementType.FLOAT64 : withGaps(stored);
  }

  /** Returns a type that holds all numbers of another, and NaN. */
  public static ElementType withGaps(ElementType stored) {
    boolean narrow = stored.bytes() < 4 || stored == ElementType.FLOAT32;
    return narrow ? ElementType.FLOAT32 : ElementType.FLOAT64;
  }

  private boolean isScaled() {
    return Arrays.stream(scales).anyMatch(scale -> scale != 1)
        || Arrays.stream(offsets).anyMatch(offset -> offset != 0);
  }

  public boolean isIdle() {
    return !isScaled()
        && wrap == 0
        && Arrays.stream(marks).allMatch(Double::isNaN)
        && least == Double.NEGATIVE_INFINITY
        && most == Double.POSITIVE_INFINITY;
  }

  /** Tells whether any value differs from its stored number. It takes a pass. */
  private boolean changes(Tensor stored) {
    boolean[] found = {false};
    Tensors.array(stored)
        .forEach(
            (position, values, count) -> {
              for (int i = 0; i < count && !found[0]; i++) {
                found[0] = !Double.isNaN(values[i]) && decode(values[i], 0) != values[i];
              }
            });
    return found[0];
  }

  @Override
  public void visit(long position, double[] values, int count) {
    for (int i = 0, band = (int) (position % scales.length); i < count; i++) {
      values[i] = decode(values[i], band);
      band = band + 1 < scales.length ? band + 1 : 0;
    }
  }

  private double decode(double stored, int band) {
    double number = wrap > 0 && stored < 0 ? stored + wrap : stored;
    boolean missing = number < least || number > most;
    for (double mark : marks) {
      missing |= number == mark;
    }
    return missing ? Double.NaN : number * scales[band] + offsets[band];
  }

  /** Applies {@code --missing-value} in a view, which keeps the type and leaves a file streamed. */
  public static Tensor hideMissing(Tensor read, ReadOptions options) {
    Tensor x = read;
    for (double value : options.missingValues()) {
      double[] marks = marks(value, read.type());
      Recoding masking = of(marks, new double[] {1}, new double[1]);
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
