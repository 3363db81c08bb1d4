package io.github.coreshape.tensor;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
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
public final class Tensor implements AutoCloseable {
  final Storage storage;
  final long offset;

  /** Whether the first index runs fastest, as in files from MATLAB and Fortran. */
  final boolean columnMajor;

  private final long[] dims;
  private final long size;
  private final @Nullable ModeLabels labels;
  private volatile double norm = -1;

  // Set only on a fresh view, before anyone else sees it.
  private String name = "";
  private @Nullable AtomicReference<@Nullable NormAndMean> survey;

  Tensor(
      Storage storage, long offset, boolean columnMajor, long[] dims, @Nullable ModeLabels labels) {
    this.storage = storage;
    this.offset = offset;
    this.columnMajor = columnMajor;
    this.dims = dims.clone();
    this.size = Dims.size(dims);
    this.labels = labels;
  }

  /** Copies values, given with the last index running fastest, as in NumPy. */
  public static Tensor of(double[] values, long... dims) {
    if (values.length != Dims.size(dims)) {
      throw new BadInputException(
          "A %s tensor has %d entries, but %d were given.",
          Text.dims(dims), Dims.size(dims), values.length);
    }
    Tensor x = empty(dims);
    x.block().put(0, values, values.length);
    return x;
  }

  /** Copies an ND4J array of any real type, layout or view. */
  public static Tensor of(INDArray array) {
    return Nd4jArrays.toTensor(array);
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
    return Sparse.of(indices, values, dims);
  }

  public static Tensor owning(Block block, long... dims) {
    return new Tensor(new Storage.InMemory(block, ElementType.FLOAT64), 0, false, dims, null);
  }

  public static Tensor empty(long... dims) {
    return owning(Block.doubles(Dims.size(dims)), dims);
  }

  /** Returns N, the number of modes. */
  public int order() {
    return dims.length;
  }

  /** Returns the mode lengths. */
  public long[] dims() {
    return dims.clone();
  }

  /** Returns Iₙ, the length of one mode. */
  public long dim(int mode) {
    Dims.checkMode(mode, dims.length);
    return dims[mode];
  }

  /** Returns the length of the mode of this name. */
  public long dim(String mode) {
    return dim(mode(mode));
  }

  /** Returns the number of the mode of this name, for any call that takes a number. */
  public int mode(String name) {
    return Modes.find(labels(), name);
  }

  /** Returns the number of entries. */
  public long size() {
    return size;
  }

  /** Tells whether only the entries that were given are stored. */
  public boolean isSparse() {
    return storage instanceof SparseStorage;
  }

  /** Returns the number of entries that are stored: all of them, unless the tensor is sparse. */
  public long storedEntries() {
    return storage instanceof SparseStorage sparse ? sparse.entries.count() : size;
  }

  /** Returns what the modes and their indices are called. */
  public ModeLabels labels() {
    return labels == null ? ModeLabels.plain(dims.length) : labels;
  }

  /** Returns the same entries, in the same memory, under other names and labels. */
  public Tensor withLabels(ModeLabels newLabels) {
    newLabels.check(dims);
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

  Tensor withLabelsOf(Tensor other) {
    return view(other.labels, other.name);
  }

  private Tensor view(@Nullable ModeLabels newLabels, String newName) {
    Tensor view = new Tensor(storage, offset, columnMajor, dims, newLabels);
    view.name = newName;
    return view;
  }

  /** Returns the same entries, in the same memory, with a label for each index of one mode. */
  public Tensor withLabels(int mode, List<String> ofMode) {
    Dims.checkMode(mode, dims.length);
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
    return Masks.hide(this, observed).view(labels, name);
  }

  /** Returns one entry. */
  public double get(long... index) {
    Dims.checkIndex(dims, index);
    if (columnMajor) {
      return mirrored().get(Dims.reversed(index));
    }
    long position = offset + Dims.position(dims, index);
    Block block = storage.doubles();
    if (block != null) {
      return block.get(position);
    }
    try (Matrix entry = Matrix.empty(1, 1)) {
      storage.read(position, 1, entry);
      return entry.get(0, 0);
    }
  }

  /** Returns the Frobenius norm ‖X‖. */
  public double norm() {
    if (norm < 0) {
      norm = survey == null ? Entries.norm(this) : survey().norm();
    }
    return norm;
  }

  /**
   * Returns a view for one fit, which knows nothing that earlier calls measured and passes nothing
   * on to later ones. So the fit may take its survey from a pass of its own, whose sums round
   * differently, and still has the same bits whatever came before.
   */
  public Tensor forOneFit() {
    Tensor view = view(labels, name);
    view.survey = new AtomicReference<>();
    return view;
  }

  /** Returns the norm and the mean. Only a view {@link #forOneFit} remembers them. */
  public NormAndMean survey() {
    return survey == null
        ? Entries.survey(this)
        : requireNonNull(survey.updateAndGet(seen -> seen == null ? Entries.survey(this) : seen));
  }

  /** Spares a view {@link #forOneFit} the pass of its survey. Any other tensor ignores this. */
  public void offer(NormAndMean seen) {
    if (survey != null) {
      survey.compareAndSet(null, seen);
    }
  }

  /** Returns ⟨X, Y⟩, the sum of the products of their entries. */
  public double inner(Tensor other) {
    Dims.checkSame(dims, other.dims);
    if (columnMajor == other.columnMajor) {
      return Entries.inner(this, other);
    }
    try (Tensor byRows = (columnMajor ? this : other).copy()) {
      return Entries.inner(byRows, columnMajor ? other : this);
    }
  }

  /** Returns X ×ₙ A, which multiplies each mode-n fiber by a matrix A of J × Iₙ. */
  public Tensor times(int mode, Tensor matrix) {
    if (matrix.order() != 2 || matrix.dim(1) != dim(mode)) {
      throw new BadInputException(
          "Mode %d has length %d, so it takes a matrix with that many columns, not a %s array.",
          mode, dim(mode), Text.dims(matrix.dims));
    }
    try (Tensor plain = matrix.copy()) {
      return ModeProducts.expand(this, Map.of(mode, plain));
    }
  }

  /** Returns the unfolding X₍ₙ₎, whose columns are the mode-n fibers in lexicographic order. */
  public Tensor unfold(int mode) {
    return matricize(mode);
  }

  /** Undoes {@link #unfold}: returns the tensor of these lengths whose unfolding this matrix is. */
  public Tensor fold(int mode, long... newDims) {
    int[] order = Dims.modesFirst(new int[] {mode}, newDims.length);
    Dims.checkSame(dims, new long[] {newDims[mode], Dims.size(newDims) / newDims[mode]});
    int[] back = new int[order.length];
    IntStream.range(0, order.length).forEach(n -> back[order[n]] = n);
    try (Tensor unfolded = permute(0, 1)) {
      return unfolded.viewAs(Dims.select(newDims, order)).permute(back);
    }
  }

  /** Returns X₍S₎ (Definition 5.3): rows run over the modes S, and columns over the others. */
  public Tensor matricize(int... modes) {
    int[] order = Dims.modesFirst(modes, dims.length);
    long rows = Arrays.stream(modes).mapToLong(this::dim).reduce(1, (a, b) -> a * b);
    return permute(order).viewAs(rows, size / rows);
  }

  /** Returns the tensor whose mode n is this one's mode {@code order[n]}, as NumPy transposes. */
  public Tensor permute(int... order) {
    if (Dims.modesFirst(order, dims.length).length != order.length) {
      throw new BadInputException(
          "The order %s leaves out a mode: name all %d.", Arrays.toString(order), dims.length);
    }
    return permute(order, isSparse() ? Sparse::permute : Entries::permute);
  }

  private Tensor permute(int[] order, BiFunction<Tensor, int[], Tensor> ofRowMajor) {
    Tensor result =
        columnMajor
            ? ofRowMajor.apply(
                mirrored(), Arrays.stream(order).map(mode -> dims.length - 1 - mode).toArray())
            : ofRowMajor.apply(this, order);
    return labels == null ? result : result.withLabels(labels.select(order));
  }

  /** Returns the entries with one index fixed: a tensor of one order less. */
  public Tensor slice(int mode, long index) {
    Tensor slice = range(mode, index, 1).viewAs(Dims.without(dims, mode));
    int[] others = IntStream.range(0, dims.length).filter(n -> n != mode).toArray();
    return labels == null || dims.length == 1 ? slice : slice.withLabels(labels.select(others));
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
    Sparse.requireEveryEntry(this, "An array");
    if (size > Integer.MAX_VALUE - 8) {
      throw new BadInputException("%s entries fit no Java array: take slices.", Text.count(size));
    }
    double[] all = new double[(int) size];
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
    Sparse.requireEveryEntry(this, "An ND4J array");
    return Nd4jArrays.toArray(this);
  }

  /** Hands over all entries, last index fastest, as runs at the start of a reused array. */
  public void forEachRun(ObjIntConsumer<double[]> consumer) {
    if (columnMajor) {
      try (Tensor byRows = copy()) {
        byRows.forEachRun(consumer);
      }
    } else {
      Entries.forEach(this, (position, values, count) -> consumer.accept(values, count));
    }
  }

  /** Returns a dense copy in memory, as row-major doubles. */
  public Tensor copy() {
    Sparse.requireEveryEntry(this, "This step");
    return permute(IntStream.range(0, dims.length).toArray(), Entries::permute);
  }

  /** Returns a row-major copy that keeps {@code count} indices of one mode. */
  public Tensor range(int mode, long from, long count) {
    if (from < 0 || from + count > dim(mode)) {
      throw new BadInputException(
          "Index %d is outside mode %d: take 0 to %d.", from, mode, dim(mode) - 1);
    }
    if (!columnMajor) {
      return isSparse()
          ? Sparse.range(this, mode, from, count)
          : Entries.range(this, mode, from, count);
    }
    try (Tensor part = mirrored().range(dims.length - 1 - mode, from, count)) {
      return part.mirrored().copy();
    }
  }

  /** Tells whether the last index runs fastest, as it does in the result of every operation. */
  public boolean isRowMajor() {
    return !columnMajor;
  }

  /** Returns how the entries are stored. */
  public ElementType type() {
    return storage.type();
  }

  /** Tells whether the entries stay in a file and are streamed. */
  public boolean isOnDisk() {
    return storage.onDisk();
  }

  /** Reshapes a row-major tensor in the same memory: closing either closes both. */
  public Tensor viewAs(long... newDims) {
    if (columnMajor || Dims.size(newDims) != size) {
      throw new IllegalArgumentException(this + " has no view as " + Text.dims(newDims));
    }
    return new Tensor(storage, offset, false, newDims, null);
  }

  /** Refuses NaN and infinity, with their count and the first index. */
  public void checkFinite() {
    Entries.checkFinite(this);
  }

  /** Views the modes in reverse, which turns column-major into row-major and back. */
  public Tensor mirrored() {
    Tensor mirror = new Tensor(storage, offset, !columnMajor, Dims.reversed(dims), null);
    mirror.norm = norm;
    mirror.survey = survey;
    return mirror;
  }

  /** Views a range of a row-major tensor's mode, before which all modes have length 1. */
  Tensor slab(int mode, long from, long count) {
    long[] newDims = dims();
    newDims[mode] = count;
    return isSparse() // Its storage knows of no offset.
        ? range(mode, from, count)
        : new Tensor(storage, offset + from * (size / dims[mode]), false, newDims, null);
  }

  Block block() {
    Block block = storage.doubles();
    if (block == null) {
      throw new IllegalStateException(this + " is not held as doubles in memory.");
    }
    return block;
  }

  public Matrix matrix() {
    return columnMajor
        ? mirrored().matrix().transposed()
        : Matrix.of(block(), offset, (int) dims[0], (int) dims[1]);
  }

  /** Frees the memory now. Any later use of the entries throws. */
  @Override
  public void close() {
    storage.close();
  }

  @Override
  public String toString() {
    String names = labels == null ? "" : " (" + String.join(", ", labels.names()) + ")";
    return Text.dims(dims) + " tensor" + names;
  }
}
