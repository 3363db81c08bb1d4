package io.github.coreshape.tensor;

import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** A tensor as a Java array, with each operation by its definition: the tests' reference. */
public final class Plain {
  public final long[] dims;
  public final double[] values;

  public Plain(long[] dims, double[] values) {
    this.dims = dims;
    this.values = values;
  }

  public static Plain of(Tensor x) {
    return new Plain(x.dims(), x.toArray());
  }

  public static Plain of(long[] dims, ToDoubleFunction<long[]> entry) {
    double[] values = new double[(int) Arrays.stream(dims).reduce(1, (a, b) -> a * b)];
    long[] index = new long[dims.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = entry.applyAsDouble(index.clone());
      for (int n = dims.length - 1; n >= 0 && ++index[n] == dims[n]; n--) {
        index[n] = 0;
      }
    }
    return new Plain(dims, values);
  }

  public static Plain random(Random random, long... dims) {
    return of(dims, index -> random.nextGaussian());
  }

  /** Returns lengths from 1 to {@code most}, for an order in the given range. */
  public static long[] dims(Random random, int leastOrder, int mostOrder, int most) {
    return random.longs(random.nextInt(leastOrder, mostOrder + 1), 1, most + 1).toArray();
  }

  /** Returns a tensor of exactly this multilinear rank, if the rank is a possible one. */
  public static Plain ofRank(Random random, long[] dims, long... ranks) {
    Plain x = random(random, ranks);
    for (int mode = 0; mode < dims.length; mode++) {
      x = x.times(mode, random(random, dims[mode], ranks[mode]));
    }
    return x;
  }

  public Tensor tensor() {
    return Tensor.of(values, dims);
  }

  /** Stores the entries as FLOAT64, FLOAT32 or INT16, in either order. */
  public ByteBuffer bytes(ElementType type, boolean columnMajor, ByteOrder order) {
    Plain stored = columnMajor ? of(Dims.reversed(dims), i -> get(Dims.reversed(i))) : this;
    ByteBuffer bytes = ByteBuffer.allocate(values.length * type.bytes()).order(order);
    for (double value : stored.values) {
      switch (type) {
        case FLOAT32 -> bytes.putFloat((float) value);
        case INT16 -> bytes.putShort((short) value);
        default -> bytes.putDouble(value);
      }
    }
    return bytes.flip();
  }

  public double get(long... index) {
    long position = 0;
    for (int n = 0; n < dims.length; n++) {
      position = position * dims[n] + index[n];
    }
    return values[(int) position];
  }

  public Plain scaled(double factor) {
    return new Plain(dims, Arrays.stream(values).map(value -> value * factor).toArray());
  }

  public Plain times(int mode, Plain matrix) {
    long[] result = dims.clone();
    result[mode] = matrix.dims[0];
    return of(
        result,
        index -> {
          long row = index[mode];
          double sum = 0;
          for (index[mode] = 0; index[mode] < dims[mode]; index[mode]++) {
            sum += get(index) * matrix.get(row, index[mode]);
          }
          return sum;
        });
  }

  public RealMatrix unfold(int mode) {
    double[][] rows = new double[(int) dims[mode]][values.length / (int) dims[mode]];
    int[] filled = new int[rows.length];
    of(dims, index -> rows[(int) index[mode]][filled[(int) index[mode]]++] = get(index));
    return new Array2DRowRealMatrix(rows, false);
  }

  public double[] singularValues(int mode) {
    return new SingularValueDecomposition(unfold(mode)).getSingularValues();
  }

  public double squaredNorm() {
    return Arrays.stream(values).map(value -> value * value).sum();
  }

  /** Returns the share of the squared norm in one mode's singular values past a rank. */
  public double tail(int mode, int rank) {
    return Arrays.stream(singularValues(mode)).skip(rank).map(s -> s * s).sum() / squaredNorm();
  }

  /** Returns ‖this − other‖²/‖this‖². */
  public double rre(Plain other) {
    return of(dims, index -> get(index) - other.get(index)).squaredNorm() / squaredNorm();
  }
}
