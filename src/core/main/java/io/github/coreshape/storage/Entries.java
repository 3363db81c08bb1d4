package io.github.coreshape.storage;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;

/** Passes over a tensor's entries in the order in which they are stored. */
public final class Entries {
  private static final int CHUNK = 1 << 16;

  /** Takes the entries from a position on. The array is reused. */
  public interface Visitor {
    void visit(long position, double[] values, int count);
  }

  private Entries() {}

  static void forEach(NdArray x, Visitor visitor) {
    x.requireEveryEntry("This step");
    double[] values = new double[(int) Math.min(CHUNK, x.size())];
    try (Scratch scratch = new Scratch()) {
      for (long position = 0; position < x.size(); position += CHUNK) {
        Progress.check();
        Matrix chunk = chunk(x, position, scratch, Scratch.Use.PANEL);
        chunk.block().get(chunk.offset(), values, chunk.columns());
        visitor.visit(position, values, chunk.columns());
      }
    }
  }

  /** Returns ⟨X, Y⟩ for two tensors stored in the same order. */
  static double inner(NdArray x, NdArray y) {
    return sum(
        x,
        (position, scratch) ->
            Blas.dot(
                chunk(x, position, scratch, Scratch.Use.PANEL),
                chunk(y, position, scratch, Scratch.Use.STAGE)));
  }

  /** Returns ‖X‖, also where the squares of the entries overflow or underflow. */
  static double norm(NdArray x) {
    if (x.isSparse()) {
      return norm(x.sparse().values());
    }
    double squares =
        sum(
            x,
            (position, scratch) -> {
              Matrix chunk = chunk(x, position, scratch, Scratch.Use.PANEL);
              return Blas.dot(chunk, chunk);
            });
    return withoutOverflow(Math.sqrt(squares), x);
  }

  /** Makes the pass of {@link #norm}, and looks at the entries while they are in the cache. */
  static NormAndMean normAndMean(NdArray x) {
    if (x.isSparse()) {
      NormAndMean stored = normAndMean(x.sparse().values());
      return new NormAndMean(
          stored.norm(), stored.mean() * ((x.storedEntries() + 1.0) / Dims.cells(x.dims())));
    }
    NormAndMean.Sum parts = new NormAndMean.Sum();
    sum(
        x,
        (position, scratch) -> {
          Matrix chunk = chunk(x, position, scratch, Scratch.Use.PANEL);
          parts.add(chunk, null);
          return 0;
        });
    NormAndMean plain = parts.of(x.size());
    return new NormAndMean(withoutOverflow(plain.norm(), x), plain.mean());
  }

  /** Returns a norm from plain squares if those were in range, and else measures it again. */
  private static double withoutOverflow(double plain, NdArray x) {
    if (Double.isNaN(plain) || (plain > 1e-125 && plain < 1e125)) {
      return plain;
    }
    double[] norm = {0};
    forEach(
        x,
        (position, values, count) -> {
          double largest = Arrays.stream(values, 0, count).map(Math::abs).max().orElse(0);
          double unit = largest > 0 && Double.isFinite(largest) ? largest : 1;
          double sum = Arrays.stream(values, 0, count).map(v -> (v / unit) * (v / unit)).sum();
          norm[0] = Math.hypot(norm[0], unit * Math.sqrt(sum));
        });
    return norm[0];
  }

  /** Refuses NaN and infinity, with their count and the first index. */
  public static void checkFinite(NdArray x) {
    if (Double.isFinite(x.norm())) {
      return;
    }
    Flaws missing = new Flaws(x);
    Flaws infinite = new Flaws(x);
    Visitor finder =
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            if (!Double.isFinite(values[i])) {
              (Double.isNaN(values[i]) ? missing : infinite).add(position + i);
            }
          }
        };
    (x.isSparse() ? x.sparse().values() : x).forEach(finder);
    BigInteger gaps = BigInteger.valueOf(missing.count);
    if (x.isSparse() && Double.isNaN(x.sparse().absent())) {
      gaps = gaps.add(Text.product(x.dims())).subtract(BigInteger.valueOf(x.storedEntries() + 1));
    }
    if (infinite.count > 0) {
      throw new BadInputException(
          "The tensor holds infinity in %s: replace it with a number or with NaN.",
          Dims.entries(BigInteger.valueOf(infinite.count), infinite.first));
    }
    if (gaps.signum() > 0) {
      throw Dims.missingValues(gaps, missing.first);
    }
    throw new BadInputException("The tensor's norm overflows a double: scale the values down.");
  }

  /** A count of entries, and the first of them by index. */
  private static final class Flaws {
    private final NdArray x;
    private long count;
    private long[] first = {};

    Flaws(NdArray x) {
      this.x = x;
    }

    /** Takes the place of an entry among the stored ones. */
    void add(long position) {
      if (count++ == 0 || x.columnMajor || x.isSparse()) {
        long[] index =
            x.isSparse()
                ? x.sparse().index((int) position)
                : x.columnMajor
                    ? Dims.reversed(Dims.index(Dims.reversed(x.dims()), position))
                    : Dims.index(x.dims(), position);
        first = count == 1 || Arrays.compare(index, first) < 0 ? index : first;
      }
    }
  }

  /** Returns a row-major copy of a row-major tensor, whose mode n is the old mode order[n]. */
  static NdArray permute(NdArray x, int[] order) {
    NdArray result = NdArray.empty(Dims.select(x.dims(), order));
    Block out = result.block();
    if (Arrays.equals(order, Dims.modesFirst(new int[0], order.length))) {
      forEach(x, (position, values, count) -> out.put(position, values, count));
      return result;
    }
    Strides strides = Strides.permuted(x, order);
    forEach(
        x,
        (position, values, count) -> {
          long[] targets = strides.partners(position, count);
          for (int i = 0; i < count; i++) {
            out.set(targets[i], values[i]);
          }
        });
    return result;
  }

  private static double sum(NdArray x, ToDoubleBiFunction<Long, Scratch> term) {
    double[] terms = new double[(int) ((x.size() + CHUNK - 1) / CHUNK)];
    Scratch.deal(
        Cores.parts(terms.length, 8.0 * x.size()),
        terms.length,
        (part, item, scratch) -> terms[(int) item] = term.applyAsDouble(item * CHUNK, scratch));
    return Arrays.stream(terms).sum();
  }

  private static Matrix chunk(NdArray x, long position, Scratch scratch, Scratch.Use use) {
    int count = (int) Math.min(CHUNK, x.size() - position);
    Block block = x.storage.doubles();
    if (block != null) {
      return Matrix.of(block, x.offset + position, 1, count);
    }
    Matrix chunk = scratch.matrix(use, 1, count);
    x.storage.read(x.offset + position, count, chunk);
    return chunk;
  }
}
