package io.github.coreshape.result;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.Strides;
import io.github.coreshape.tensor.Tensor;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The entries of a tensor that are missing, as a bit for each. A mode along which the pattern does
 * not change, such as time for a map of land, has the length 1 and is repeated.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Holes(long[] lengths, long[] words) {
  /** Starts a pattern with no hole. It is filled in by {@link #add} before anyone else sees it. */
  public Holes(long[] lengths) {
    this(lengths.clone(), new long[Math.toIntExact(Dims.size(lengths) / Long.SIZE + 1)]);
  }

  /** Returns where a tensor is NaN. */
  public static Holes of(Tensor x) {
    Holes holes = where(x, Double::isNaN);
    for (int mode = 0; mode < x.order(); mode++) {
      holes = holes.onceAlong(mode);
    }
    return holes;
  }

  /** Undoes {@link #flags}, for a tensor of these lengths. */
  public static Holes ofFlags(Tensor flags, long[] dims) {
    Flaw.unless(
        flags.order() == dims.length
            && IntStream.range(0, dims.length)
                .allMatch(n -> flags.dim(n) == 1 || flags.dim(n) == dims[n]),
        "its gaps do not match its dims");
    return where(flags, flag -> flag != 0);
  }

  /** Returns the pattern as bytes: 1 in a hole, and 0 elsewhere. */
  public Tensor flags() {
    TensorBuilder flags = new TensorBuilder(ElementType.UINT8, false, lengths);
    ByteBuffer one = ByteBuffer.wrap(new byte[] {1});
    LongStream.range(0, size()).filter(this::has).forEach(at -> flags.put(at, one.clear()));
    return flags.build();
  }

  private static Holes where(Tensor x, DoublePredicate isHole) {
    Holes holes = new Holes(x.dims());
    Strides places = Strides.broadcast(Tensors.array(x), x.dims());
    Tensors.array(x)
        .forEach(
            (position, values, count) -> {
              long[] at = places.partners(position, count);
              IntStream.range(0, count)
                  .filter(i -> isHole.test(values[i]))
                  .forEach(i -> holes.add(at[i]));
            });
    return holes;
  }

  /** Returns the first slice of a mode if all its slices are alike, and else this pattern. */
  private Holes onceAlong(int mode) {
    long run = Arrays.stream(lengths, mode + 1, lengths.length).reduce(1, (a, b) -> a * b);
    long block = run * lengths[mode];
    long[] shorter = lengths.clone();
    shorter[mode] = 1;
    Holes slice = new Holes(shorter);
    for (long start = 0; start < size(); start += block) {
      for (long at = start + run; at < start + block; at++) {
        if (has(at) != has(at - run)) {
          return this;
        }
      }
      for (long i = 0; i < run; i++) {
        if (has(start + i)) {
          slice.add(start / lengths[mode] + i);
        }
      }
    }
    return slice;
  }

  /** Returns the entries of the pattern. */
  public long size() {
    return Dims.size(lengths);
  }

  /** Tells whether there is a hole at a row-major position of the pattern. */
  public boolean has(long position) {
    return (words[(int) (position / Long.SIZE)] >>> (position % Long.SIZE) & 1) != 0;
  }

  /** Makes a hole at such a position. */
  public void add(long position) {
    words[(int) (position / Long.SIZE)] |= 1L << (position % Long.SIZE);
  }

  /** Sets the missing entries of a box of doubles in memory to NaN, in place. */
  public void punch(long[] corner, Tensor box) {
    Strides places = Strides.broadcast(Tensors.array(box), corner, lengths);
    Tensors.array(box)
        .edit(
            (position, values, count) -> {
              long[] at = places.partners(position, count);
              IntStream.range(0, count)
                  .filter(i -> has(at[i]))
                  .forEach(i -> values[i] = Double.NaN);
            });
  }
}
