package io.github.coreshape.svd;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Internal;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Proves the long modes of X one after another by {@link Deflation}. Each starts from vectors that
 * are tuned on X with another mode shortened, which costs little. A sketch gives the first such
 * projection, and the pass for each mode leaves the next.
 */
@Internal
public final class Deflations implements AutoCloseable {
  private final Tensor x;
  private final Map<Integer, Tensor> near;

  private @Nullable Tensor projection;

  /** The modes of X in the order that the projection has them in. */
  private List<Integer> modes;

  /**
   * Takes over a projection of a row-major X, if there is one.
   *
   * @param near for some modes, vectors that nearly span the leading ones
   */
  public Deflations(Tensor x, Map<Integer, Tensor> near, @Nullable Tensor projection) {
    this.x = x;
    this.near = near;
    this.projection = projection;
    modes = IntStream.range(0, x.order()).boxed().toList();
  }

  /** Proves the tails around a rank of each mode for which that beats the cost of the other way. */
  Map<Integer, Deflation.Tails> prove(IntUnaryOperator ranks, IntToDoubleFunction toBeat) {
    Map<Integer, Deflation.Tails> found = new HashMap<>();
    List<Integer> waiting = new ArrayList<>(near.keySet());
    waiting.sort(Comparator.comparing(mode -> !isWholeInTheProjection(mode)));
    waiting.removeIf(
        mode -> mostHeight(mode, Deflation.count(ranks.applyAsInt(mode)), toBeat) == 0);
    for (int mode : waiting) {
      boolean last = mode == waiting.get(waiting.size() - 1);
      Deflation.Tails tails = prove(mode, ranks.applyAsInt(mode), toBeat, last);
      if (tails != null) {
        found.put(mode, tails);
      }
    }
    close();
    return found;
  }

  private Deflation.@Nullable Tails prove(
      int mode, int rank, IntToDoubleFunction toBeat, boolean last) {
    WideForm form = WideForm.of(x, mode);
    try (Tensor ofMode = tuned(mode, Deflation.count(rank));
        Matrix across =
            form.panels().isTransposed() ? form.panels().times(ofMode.matrix()) : null) {
      close();
      Matrix vectors = across == null ? ofMode.matrix() : across;
      int count = vectors.columns();
      int height =
          rank < count
              ? Deflation.heightFor(form.panels(), vectors, rank, mostHeight(mode, count, toBeat))
              : 0;
      if (height == 0) {
        return null;
      }
      long columns = form.panels().columns();
      if (last || across != null || columns * count > Memory.forAProjection(x)) {
        return Deflation.prove(form, vectors, rank, height, null);
      }
      Tensor halfway = Tensor.empty(columns, count);
      modes =
          IntStream.concat(IntStream.range(0, x.order()).filter(n -> n != mode), IntStream.of(mode))
              .boxed()
              .toList();
      projection =
          halfway.viewAs(modes.stream().mapToLong(n -> n == mode ? count : x.dim(n)).toArray());
      return Deflation.prove(form, vectors, rank, height, halfway.matrix());
    }
  }

  private int mostHeight(int mode, int count, IntToDoubleFunction toBeat) {
    return Deflation.mostHeight(Panels.of(x, mode, 1), count, toBeat.applyAsDouble(mode));
  }

  private boolean isWholeInTheProjection(int mode) {
    return projection != null && projection.dim(modes.indexOf(mode)) == x.dim(mode);
  }

  /** Returns this many vectors of a mode, or those at hand if no projection can improve them. */
  private Tensor tuned(int mode, int count) {
    Tensor given = requireNonNull(near.get(mode));
    if (projection == null || !isWholeInTheProjection(mode)) {
      return given.copy();
    }
    try (Tensor enough = count > given.dim(1) ? Factors.completed(given, count) : given.copy();
        Tensor sorted = LeftSvd.near(projection, modes.indexOf(mode), enough).vectors()) {
      return sorted.range(1, 0, count);
    }
  }

  @Override
  public void close() {
    if (projection != null) {
      projection.close();
      projection = null;
    }
  }
}
