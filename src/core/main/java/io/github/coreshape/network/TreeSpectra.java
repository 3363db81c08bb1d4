package io.github.coreshape.network;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The squared singular values of one tensor's matricizations, as shares of ‖X‖². An edge cuts the
 * modes in two, and both halves have the same values, so each cut is computed once for all trees.
 */
public final class TreeSpectra implements AutoCloseable {
  /** A matricization with a side this short is decomposed whole. */
  private static final int SHORT_SIDE = 256;

  private record Cut(List<Integer> half, boolean precise) {}

  public final Tensor x;
  private final Map<Cut, Spectrum> spectra = new HashMap<>();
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
  public Spectrum of(TreeLayout layout, int edge, int count, boolean precise) {
    int side = layout.side(edge);
    int wanted = side <= SHORT_SIDE ? side : Math.min(count, side);
    return spectra.compute(
        new Cut(smallerHalf(layout, edge), precise),
        (cut, known) ->
            known != null && known.shares().length >= wanted ? known : compute(cut, side, wanted));
  }

  /** Returns the half of an edge's cut with fewer modes, or else the one with mode 0. */
  public List<Integer> smallerHalf(TreeLayout layout, int edge) {
    List<Integer> below = Arrays.stream(layout.modes(edge)).sorted().boxed().toList();
    int surplus = 2 * below.size() - x.order();
    return surplus < 0 || (surplus == 0 && below.contains(0)) ? below : others(below);
  }

  private List<Integer> others(List<Integer> half) {
    return IntStream.range(0, x.order()).filter(mode -> !half.contains(mode)).boxed().toList();
  }

  /** Copies a mode's leading vectors: {@code least}, and up to {@code most} if they are at hand. */
  public Tensor vectors(int mode, int least, int most) {
    Tensor known = vectors.get(mode);
    if (known == null || known.dim(1) < least) {
      known = ofMode(mode, most, Precision.DOUBLE).vectors();
    }
    return known.range(1, 0, Math.min(most, known.dim(1)));
  }

  private LeftSvd ofMode(int mode, int count, Precision precision) {
    LeftSvd svd = LeftSvd.of(x, mode, count, precision);
    Optional.ofNullable(vectors.put(mode, svd.vectors())).ifPresent(Tensor::close);
    return svd;
  }

  private Spectrum compute(Cut cut, int side, int count) {
    Precision precision = Precision.of(cut.precise);
    if (side > 1 && cut.half.size() == 1) {
      return ofMode(cut.half.get(0), count, precision).spectrum();
    }
    try (Temporaries made = new Temporaries()) {
      LeftSvd svd = LeftSvd.of(matricized(cut.half, side, made), 1, count, precision);
      made.add(svd.vectors());
      return svd.spectrum();
    }
  }

  /** Returns a tensor whose middle mode has the values of a cut, with no copy if a half adjoins. */
  private Tensor matricized(List<Integer> half, int side, Temporaries made) {
    if (side == 1) { // Its one value is the norm.
      return made.add(Tensor.of(new double[] {Math.signum(x.norm())}, 1, 1));
    }
    List<Integer> small = rows(half) == side ? half : others(half);
    for (List<Integer> run : List.of(small, others(small))) {
      int first = run.get(0);
      if (x.array().isRowMajor() && run.get(run.size() - 1) - first == run.size() - 1) {
        return OperationCount.around(
            x, rows(IntStream.range(0, first).boxed().toList()), rows(run));
      }
    }
    Tensor matrix = made.add(x.matricize(small.stream().mapToInt(mode -> mode).toArray()));
    return OperationCount.around(matrix, 1, side);
  }

  private long rows(List<Integer> modes) {
    return modes.stream().mapToLong(x::dim).reduce(1, (a, b) -> a * b);
  }

  @Override
  public void close() {
    vectors.values().forEach(Tensor::close);
  }
}
