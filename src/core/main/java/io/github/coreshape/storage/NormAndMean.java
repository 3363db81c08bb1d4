package io.github.coreshape.storage;

import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Matrix;
import java.nio.FloatBuffer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * What one look at every entry shows. A fit needs the norm anyway, and the mean tells whether its
 * error could mislead.
 *
 * @param norm ‖X‖, which is NaN if any entry is
 * @param mean the mean of the entries
 */
public record NormAndMean(double norm, double mean) {
  /** Tells whether squares of the entries keep clear of overflow and underflow, even as floats. */
  public static boolean isSafe(double norm) {
    return norm > 1e-10 && norm < 1e18;
  }

  /** Adds up parts of a tensor. Any core may add any part: the result has the same bits. */
  public static final class Sum {
    private record Part(double squares, double total) {}

    /** Entries that are copied to the heap at a time, where loops over them are vectorised. */
    private static final int RUN = 1024;

    private final Queue<Part> parts = new ConcurrentLinkedQueue<>();

    /** Adds some entries. On the way it may round them to floats, packed in the same layout. */
    public void add(Matrix entries, @Nullable Block floats) {
      Matrix rows = entries.byColumns() ? entries.transposed() : entries;
      boolean packed = rows.stride() == rows.columns();
      long length = packed ? (long) rows.rows() * rows.columns() : rows.columns();
      double[] run = new double[(int) Math.min(RUN, length)];
      double[] totals = new double[run.length];
      double[] squares = new double[run.length];
      float[] rounded = new float[floats == null ? 0 : run.length];
      FloatBuffer out =
          floats == null
              ? null
              : floats.bytes(0, Float.BYTES * rows.rows() * rows.columns()).asFloatBuffer();
      for (int row = 0; row < (packed ? 1 : rows.rows()); row++) {
        for (long done = 0; done < length; done += RUN) {
          int count = (int) Math.min(RUN, length - done);
          rows.block().get(rows.offset() + (long) row * rows.stride() + done, run, count);
          accumulate(run, count, totals, squares);
          if (out != null) {
            out.put(round(run, count, rounded), 0, count);
          }
        }
      }
      double total = 0;
      double sumOfSquares = 0;
      for (int i = 0; i < run.length; i++) {
        total += totals[i];
        sumOfSquares += squares[i];
      }
      parts.add(new Part(sumOfSquares, total));
    }

    private static float[] round(double[] run, int count, float[] rounded) {
      for (int i = 0; i < count; i++) {
        rounded[i] = (float) run[i];
      }
      return rounded;
    }

    private static void accumulate(double[] run, int count, double[] totals, double[] squares) {
      for (int i = 0; i < count; i++) {
        totals[i] += run[i];
        squares[i] += run[i] * run[i];
      }
    }

    /** Returns those of a tensor of this size, once all of it has been added. */
    public NormAndMean of(long size) {
      return new NormAndMean(
          Math.sqrt(parts.stream().mapToDouble(Part::squares).sorted().sum()),
          parts.stream().mapToDouble(part -> part.total() / size).sorted().sum());
    }
  }
}
