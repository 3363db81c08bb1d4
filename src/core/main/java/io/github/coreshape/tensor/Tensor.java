package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internals;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.storage.Nd4jArrays;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.SparseStorage;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A tensor X of I₀ × … × I_{N−1} real entries. It never changes: operations return new tensors.
 * Modes and indices count from 0, and a matrix is a tensor of order 2.
 *
 * <pre>{@code
 * Tensor x = Tensor.of(new double[] {1, 2, 3, 4, 5, 6, 7, 8}, 2, 2, 2);
 * Tensor sums = x.times(0, Tensor.of(new double[] {1, 1}, 1, 2));   // 1x2x2: 6, 8, 10, 12
 * }</pre>
 *
 * <p>The entries lie outside the Java heap, or in a file, and a {@link #sparse} tensor keeps only
 * those that were given. Their memory is freed soon after the tensor becomes unreachable, or at
 * once by {@link #close}.
 */
public final class Tensor extends Internals.Holder<NdArray> implements AutoCloseable {
  private final NdArray array;
  private final @Nullable ModeLabels labels;
  private final String name;

  /** Whether closing this frees the entries. A view under other names only borrows them. */
  private final boolean owner;

  private Tensor(NdArray array, @Nullable ModeLabels labels, String name, boolean owner) {
    this.array = array;
    this.labels = labels;
    this.name = name;
    this.owner = owner;
  }

  /** Takes over entries as the library holds them, which are no part of the API. */
  public static Tensor of(NdArray array) {
    return new Tensor(array, null, "", true);
  }

  /** Takes over entries, with the name and the labels of another tensor. */
  public static Tensor of(NdArray array, Tensor named) {
    return new Tensor(array, named.labels, named.name, true);
  }

  /** Copies values, given with the last index running fastest, as in NumPy. */
  public static Tensor of(double[] values, long... dims) {
    if (values.length != Dims.size(dims)) {
      throw new BadInputException(
          "A %s tensor has %d entries, but %d were given.",
          Text.dims(dims), Dims.size(dims), values.length);
    }
    Tensor x = of(NdArray.empty(dims));
    x.array.block().put(0, values, values.length);
    return x;
  }

  /** Copies an ND4J array of any real type, layout or view. */
  public static Tensor of(INDArray array) {
    return of(Nd4jArrays.copyOf(array));
  }

  /**
   * Copies some entries of a tensor whose others are 0. Values for the same index are added up. The
   * tensor stays sparse where that pays.
   *
   * <pre>{@code
   * int[][] indices = {{0, 999}, {5, 7}, {2, 2}};   // the entries (0, 5, 2) and (999, 7, 2)
   * Tensor x = Tensor.sparse(indices, new double[] {1, 4}, 1000, 1000, 365);
   * }</pre>
   *
   * @param indices an array for each mode, with an index for each value
   */
  public static Tensor sparse(int[][] indices, double[] values, long... dims) {
    return of(SparseStorage.of(indices, values, dims));
  }

  /** Returns N, the number of modes. */
  public int order() {
    return array.order();
  }

  /** Returns the mode lengths. */
  public long[] dims() {
    return array.dims();
  }

  /** Returns Iₙ, the length of one mode. */
  public long dim(int mode) {
    return array.dim(mode);
  }

  /** Returns the length of the mode of this name. */
  public long dim(String mode) {
    return dim(mode(mode));
  }

  /** Returns the number of the mode of this name, for any call that takes a number. */
  public int mode(String name) {
    return labels().mode(name);
  }

  /** Returns the number of entries, or {@link Long#MAX_VALUE} if a sparse tensor has more. */
  public long size() {
    return array.size();
  }

  /** Tells whether only the entries that were given are stored. */
  public boolean isSparse() {
    return array.isSparse();
  }

  /** Returns the number of entries that are stored: all of them, unless the tensor is sparse. */
  public long storedEntries() {
    return array.storedEntries();
  }

  /** Returns what the modes and their indices are called. */
  public ModeLabels labels() {
    return labels == null ? ModeLabels.plain(order()) : labels;
  }

  /** Returns the same entries, in the same memory, under other names and labels. */
  public Tensor withLabels(ModeLabels newLabels) {
    newLabels.check(dims());
    return view(newLabels, name);
  }

  /** Returns what plots and cards call this tensor, or "" if it has no name. */
  public String name() {
    return name;
  }

  /**
   * Returns the same entries, in the same memory, under a name. Results of operations have none.
   */
  public Tensor withName(String newName) {
    return view(labels, newName.strip());
  }

  private Tensor view(@Nullable ModeLabels newLabels, String newName) {
    return new Tensor(array, newLabels, newName, false);
  }

  /** Returns the same entries, in the same memory, with a label for each index of one mode. */
  public Tensor withLabels(int mode, List<String> ofMode) {
    Dims.checkMode(mode, order());
    return withLabels(labels().with(mode, ofMode));
  }

  /** Returns the same entries, in the same memory, with a name for each mode. */
  public Tensor withModeNames(String... names) {
    return withLabels(new ModeLabels(List.of(names), labels().labels()));
  }

  /**
   * Returns these entries with NaN wherever a tensor of the same lengths is 0. Nothing is copied,
   * so both must stay open.
   */
  public Tensor masked(Tensor observed) {
    return of(EditedStorage.masked(array, observed.array), this);
  }

  /** Returns one entry. */
  public double get(long... index) {
    Dims.checkIndex(dims(), index);
    return array.get(index);
  }

  /** Returns the Frobenius norm ‖X‖. */
  public double norm() {
    return array.norm();
  }

  /** Returns ⟨X, Y⟩, the sum of the products of their entries. */
  public double inner(Tensor other) {
    Dims.checkSame(dims(), other.dims());
    return array.inner(other.array);
  }

  /** Returns X ×ₙ A, which multiplies each mode-n fiber by a matrix A of J × Iₙ. */
  public Tensor times(int mode, Tensor matrix) {
    if (matrix.order() != 2 || matrix.dim(1) != dim(mode)) {
      throw new BadInputException(
          "Mode %d has length %d, so it takes a matrix with that many columns, not a %s array.",
          mode, dim(mode), Text.dims(matrix.dims()));
    }
    try (Tensor plain = matrix.copy()) {
      return of(array.times(Map.of(mode, plain.array.matrix())));
    }
  }

  /** Returns the unfolding X₍ₙ₎, whose columns are the mode-n fibers in lexicographic order. */
  public Tensor unfold(int mode) {
    return matricize(mode);
  }

  /** Undoes {@link #unfold}: returns the tensor of these lengths whose unfolding this matrix is. */
  public Tensor fold(int mode, long... newDims) {
    int[] order = Dims.modesFirst(new int[] {mode}, newDims.length);
    Dims.checkSame(dims(), new long[] {newDims[mode], Dims.size(newDims) / newDims[mode]});
    int[] back = new int[order.length];
    IntStream.range(0, order.length).forEach(n -> back[order[n]] = n);
    try (Tensor unfolded = permute(0, 1)) {
      return unfolded.viewAs(Dims.select(newDims, order)).permute(back);
    }
  }

  /** Returns X₍S₎ (Definition 5.3): rows run over the modes S, and columns over the others. */
  public Tensor matricize(int... modes) {
    int[] order = Dims.modesFirst(modes, order());
    long rows = Arrays.stream(modes).mapToLong(this::dim).reduce(1, (a, b) -> a * b);
    return permute(order).viewAs(rows, size() / rows);
  }

  /** Returns the tensor whose mode n is this one's mode {@code order[n]}, as NumPy transposes. */
  public Tensor permute(int... order) {
    if (Dims.modesFirst(order, order()).length != order.length) {
      throw new BadInputException(
          "The order %s leaves out a mode: name all %d.", Arrays.toString(order), order());
    }
    return new Tensor(array.permute(order), labels == null ? null : labels.select(order), "", true);
  }

  /** Returns the entries with one index fixed: a tensor of one order less. */
  public Tensor slice(int mode, long index) {
    Tensor slice = range(mode, index, 1).viewAs(Dims.without(dims(), mode));
    int[] others = IntStream.range(0, order()).filter(n -> n != mode).toArray();
    return labels == null || order() == 1
        ? slice
        : new Tensor(slice.array, labels.select(others), "", true);
  }

  /** Returns the entries with one index of the mode of this name fixed. */
  public Tensor slice(String mode, long index) {
    return slice(mode(mode), index);
  }

  /** Returns the unfolding of the mode of this name. */
  public Tensor unfold(String mode) {
    return unfold(mode(mode));
  }

  /** Multiplies each fiber of the mode of this name by a matrix. */
  public Tensor times(String mode, Tensor matrix) {
    return times(mode(mode), matrix);
  }

  /** Returns the same entries with a label for each index of the mode of this name. */
  public Tensor withLabels(String mode, List<String> ofMode) {
    return withLabels(mode(mode), ofMode);
  }

  /** Copies the entries, with the last index running fastest. */
  public double[] toArray() {
    array.requireEveryEntry("An array");
    if (size() > Integer.MAX_VALUE - 8) {
      throw new BadInputException("%s entries fit no Java array: take slices.", Text.count(size()));
    }
    double[] all = new double[(int) size()];
    int[] filled = {0};
    forEachRun(
        (values, count) -> {
          System.arraycopy(values, 0, all, filled[0], count);
          filled[0] += count;
        });
    return all;
  }

  /** Copies the entries into an ND4J array of doubles. */
  public INDArray toINDArray() {
    array.requireEveryEntry("An ND4J array");
    return Nd4jArrays.toArray(array);
  }

  /** Hands over all entries, last index fastest, as runs at the start of a reused array. */
  @SuppressWarnings("try") // A copy only has to be freed.
  public void forEachRun(ObjIntConsumer<double[]> consumer) {
    NdArray byRows = array.inOrder(IntStream.range(0, order()).toArray());
    try (NdArray copy = byRows.equals(array) ? null : byRows) {
      byRows.forEach((position, values, count) -> consumer.accept(values, count));
    }
  }

  /** Returns a dense copy in memory, as row-major doubles. */
  public Tensor copy() {
    return of(array.copy());
  }

  /** Returns a row-major copy that keeps {@code count} indices of one mode. */
  public Tensor range(int mode, long from, long count) {
    if (from < 0 || from + count > dim(mode)) {
      throw new BadInputException(
          "Index %d is outside mode %d: take 0 to %d.", from, mode, dim(mode) - 1);
    }
    return of(array.range(mode, from, count));
  }

  /** Returns a copy of the box of these lengths whose first corner is {@code from}. */
  public Tensor box(long[] from, long[] lengths) {
    Dims.checkIndex(dims(), from);
    Dims.checkIndex(
        dims(),
        IntStream.range(0, lengths.length).mapToLong(n -> from[n] + lengths[n] - 1).toArray());
    return of(array.box(from, lengths));
  }

  /** Returns how the entries are stored. */
  public ElementType type() {
    return array.storage().type();
  }

  /** Takes over a new row-major tensor under other lengths. */
  Tensor viewAs(long... newDims) {
    return of(array.viewAs(newDims));
  }

  /** Refuses NaN and infinity, with their count and the first index. */
  public void checkFinite() {
    Entries.checkFinite(array);
  }

  @Override
  protected NdArray inside() {
    return array;
  }

  /**
   * Frees the memory now, and any later use of the entries throws. On a view that one of the {@code
   * with} methods made, or on a part of a fit, it does nothing.
   */
  @Override
  public void close() {
    if (owner) {
      array.close();
    }
  }

  @Override
  public String toString() {
    String names = labels == null ? "" : " (" + String.join(", ", labels.names()) + ")";
    return Text.dims(dims()) + " tensor" + names;
  }
}
