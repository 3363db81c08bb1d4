package io.github.coreshape.network;

import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The squared singular values of one tensor's matricizations, as shares of ‖X‖². An edge cuts the
 * modes in two, and both halves have the same values, so each cut is computed once for all trees.
 */
public final class TreeSpectra {
  /** A matricization with a side this short is decomposed whole. */
  private static final int SHORT_SIDE = 256;

  private record Cut(List<Integer> half, boolean precise) {}

  public final Tensor x;
  private final Map<Cut, Spectrum> spectra = new HashMap<>();

  public TreeSpectra(Tensor x) {
    this.x = Tensor.of(Tensors.array(x).loaded(), x).withName(x.name());
    x.checkFinite();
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
  private List<Integer> smallerHalf(TreeLayout layout, int edge) {
    List<Integer> below = Arrays.stream(layout.modes(edge)).sorted().boxed().toList();
    int surplus = 2 * below.size() - x.order();
    return surplus < 0 || (surplus == 0 && below.contains(0)) ? below : others(below);
  }

  private List<Integer> others(List<Integer> half) {
    return IntStream.range(0, x.order()).filter(mode -> !half.contains(mode)).boxed().toList();
  }

  private Spectrum compute(Cut cut, int side, int count) {
    if (side > 1 && cut.half.size() == 1) {
      return spectrum(x, cut.half.get(0), count, cut);
    }
    // Either half may be the middle mode of a view. One whose modes adjoin needs no copy.
    List<Integer> small = rows(cut.half) == side ? cut.half : others(cut.half);
    List<Integer> middle = adjoin(small) || !adjoin(others(small)) ? small : others(small);
    int first = middle.isEmpty() || !adjoin(middle) ? 0 : middle.get(0);
    List<Integer> before = IntStream.range(0, first).boxed().toList();
    int[] leading = Stream.concat(before.stream(), middle.stream()).mapToInt(n -> n).toArray();
    try (Tensor ordered = OrderedTensor.inOrder(x, Dims.modesFirst(leading, x.order()))) {
      return spectrum(OrderedTensor.around(ordered, rows(before), rows(middle)), 1, count, cut);
    }
  }

  private static Spectrum spectrum(Tensor y, int mode, int count, Cut cut) {
    LeftSvd svd = LeftSvd.of(y, mode, count, Precision.of(cut.precise));
    svd.vectors().close();
    return svd.spectrum();
  }

  private static boolean adjoin(List<Integer> modes) {
    return IntStream.range(1, modes.size()).allMatch(i -> modes.get(i) == modes.get(i - 1) + 1);
  }

  private long rows(List<Integer> modes) {
    return modes.stream().mapToLong(x::dim).reduce(1, (a, b) -> a * b);
  }
}
