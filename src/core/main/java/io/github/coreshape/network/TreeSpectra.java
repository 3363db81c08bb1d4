package io.github.coreshape.network;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The squared singular values of one tensor's matricizations, as shares of ‖X‖². An edge cuts the
 * modes in two, and both halves have the same values, so each cut is computed once for all trees.
 */
public final class TreeSpectra implements AutoCloseable {
  /** A matricization with a side this short is decomposed whole. */
  private static final int SHORT_SIDE = 256;

  /** The leading values of one cut. Entry r of a tail array is the sum past rank r. */
  public static final class Cut {
    public final double[] shares;
    public final double[] tails;
    public final @Nullable Spectrum proven;

    private Cut(double[] shares, double[] tails, @Nullable Spectrum proven) {
      this.shares = shares;
      this.tails = tails;
      this.proven = proven;
    }

    /** Returns a share that no matrix of this rank comes nearer than, despite rounding. */
    public double leastLoss(int rank) {
      return proven == null ? 0 : proven.leastLoss(rank);
    }

    public double tail(int rank) {
      return tails[Math.min(rank, shares.length)];
    }
  }

  public final Tensor x;
  private final Map<Long, Cut> fast = new HashMap<>();
  private final Map<Long, Cut> exact = new HashMap<>();
  private final Map<Integer, Tensor> vectors = new HashMap<>();

  public TreeSpectra(Tensor x) {
    if (x.array().isOnDisk()) {
      throw new BadInputException(
          "This %s is streamed from its file, which only the format tucker can do: use that"
              + " format, or allow enough memory to load the tensor.",
          x);
    }
    x.checkFinite();
    this.x = x;
  }

  /** Returns at least {@code count} values of an edge, or all that it has. */
  public Cut of(TreeLayout layout, int edge, int count, boolean precise) {
    int side = layout.side(edge);
    if (side == 1) {
      double all = x.norm() == 0 ? 0 : 1;
      return new Cut(new double[] {all}, new double[] {all, 0}, null);
    }
    Map<Long, Cut> known = precise ? exact : fast;
    long half = smallerHalf(layout, edge);
    Cut cut = known.get(half);
    if (cut == null || cut.shares.length < Math.min(count, side)) {
      cut = compute(half, side, side <= SHORT_SIDE ? side : Math.min(count, side), precise);
      known.put(half, cut);
    }
    return cut;
  }

  /** Returns the mode that an edge cuts from all others, or {@link TreeLayout#NO_MODE}. */
  public int singleMode(TreeLayout layout, int edge) {
    long half = smallerHalf(layout, edge);
    return Long.bitCount(half) == 1 && layout.side(edge) > 1
        ? Long.numberOfTrailingZeros(half)
        : TreeLayout.NO_MODE;
  }

  /**
   * Returns a copy of a mode's leading vectors: {@code least}, and up to {@code most} if at hand.
   */
  public Tensor vectors(int mode, int least, int most) {
    Tensor known = vectors.get(mode);
    if (known == null || known.dim(1) < least) {
      known = keep(mode, LeftSvd.of(x, mode, most, Precision.DOUBLE));
    }
    return known.range(1, 0, Math.min(most, known.dim(1)));
  }

  private Tensor keep(int mode, LeftSvd svd) {
    Tensor old = vectors.put(mode, svd.vectors());
    if (old != null) {
      old.close();
    }
    return svd.vectors();
  }

  /** Returns, as bits, the half with fewer modes, or else the one with mode 0. */
  private long smallerHalf(TreeLayout layout, int edge) {
    long below = Arrays.stream(layout.modes(edge)).mapToLong(mode -> 1L << mode).sum();
    long above = otherHalf(below);
    int surplus = Long.bitCount(below) - Long.bitCount(above);
    return surplus < 0 || (surplus == 0 && (below & 1) == 1) ? below : above;
  }

  private long otherHalf(long half) {
    return ~half & (-1L >>> (Long.SIZE - x.order()));
  }

  private Cut compute(long half, int side, int count, boolean precise) {
    if (Long.bitCount(half) == 1) {
      int mode = Long.numberOfTrailingZeros(half);
      LeftSvd svd = LeftSvd.of(x, mode, count, Precision.of(precise));
      keep(mode, svd);
      return read(svd);
    }
    try (Temporaries temporaries = new Temporaries()) {
      int[] modes = modes(half);
      long rows = Arrays.stream(modes).mapToLong(x::dim).reduce(1, (a, b) -> a * b);
      int[] small = rows == side ? modes : modes(otherHalf(half));
      int[] large = rows == side ? modes(otherHalf(half)) : modes;
      LeftSvd svd;
      if (x.array().isRowMajor() && (adjoin(small) || adjoin(large))) {
        int[] run = adjoin(small) ? small : large;
        long before = Arrays.stream(x.dims(), 0, run[0]).reduce(1, (a, b) -> a * b);
        long length = adjoin(small) ? side : x.size() / side;
        svd = LeftSvd.of(OperationCount.around(x, before, length), 1, count, Precision.of(precise));
      } else {
        svd = LeftSvd.of(temporaries.add(x.matricize(small)), 0, count, Precision.of(precise));
      }
      temporaries.add(svd.vectors());
      return read(svd);
    }
  }

  private int[] modes(long half) {
    return IntStream.range(0, x.order()).filter(mode -> (half >>> mode & 1) == 1).toArray();
  }

  private static boolean adjoin(int[] modes) {
    return modes[modes.length - 1] - modes[0] == modes.length - 1;
  }

  private static Cut read(LeftSvd svd) {

    double[] shares = svd.spectrum().shares();
    return new Cut(
        shares,
        IntStream.rangeClosed(0, shares.length).mapToDouble(svd.spectrum()::tail).toArray(),
        svd.spectrum());
  }

  @Override
  public void close() {
    vectors.values().forEach(Tensor::close);
  }
}
