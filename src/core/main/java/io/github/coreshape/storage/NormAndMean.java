package io.github.coreshape.storage;

import io.github.coreshape.linalg.Matrix;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * What one look at every entry shows. A fit needs the norm anyway, and the mean tells whether its
 * error could mislead.
 *
 * @param norm ‖X‖, which is NaN if any entry is
 * @param mean the mean of the entries
 */
public record NormAndMean(double norm, double mean) {
  /** Adds up parts of a tensor. Any core may add any part: the result has the same bits. */
  public static final class Sum {
    private record Part(double squares, double total) {}

    /** Entries that are copied to the heap at a time, where loops over them are vectorised. */
    private static final int RUN = 1024;

    private final Queue<Part> parts = new ConcurrentLinkedQueue<>();

    /** Starts with no part. */
    public Sum() {}

    /** Adds some entries, whose squares the caller has summed. */
    public void add(Matrix entries, double squares) {
      Matrix rows = entries.byColumns() ? entries.transposed() : entries;
      boolean packed = rows.stride() == rows.columns();
      long length = packed ? (long) rows.rows() * rows.columns() : rows.columns();
      double[] run = new double[(int) Math.min(RUN, length)];
      double[] totals = new double[run.length];
      for (int row = 0; row < (packed ? 1 : rows.rows()); row++) {
        for (long done = 0; done < length; done += RUN) {
          int count = (int) Math.min(RUN, length - done);
          rows.block().get(rows.rows(row, 1).offset() + done, run, count);
          accumulate(run, count, totals);
        }
      }
      double total = 0;
      for (int i = 0; i < run.length; i++) {
        total += totals[i];
      }
      parts.add(new Part(squares, total));
    }

    private static void accumulate(double[] run, int count, double[] totals) {
      for (int i = 0; i < count; i++) {
        totals[i] += run[i];
      }
    }

    /** Returns the survey of a tensor of this size, once all of it has been added. */
    public NormAndMean of(long size) {
      return new NormAndMean(
          Math.sqrt(parts.stream().mapToDouble(Part::squares).sorted().sum()),
          parts.stream().mapToDouble(part -> part.total() / size).sorted().sum());
    }
  }
}
