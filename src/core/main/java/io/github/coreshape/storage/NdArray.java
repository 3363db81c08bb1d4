package io.github.coreshape.storage;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a tensor, without its names. It answers with products and passes, so that an
 * algorithm need not know whether they are dense, sparse or in a file.
 */
public final class NdArray implements AutoCloseable {
  private static final long MB = 1 << 20;

  final Storage storage;
  final long offset;

  /** Whether the first index runs fastest, as in files from MATLAB and Fortran. */
  final boolean columnMajor;

  private final long[] dims;
  private final long size;
  private volatile double norm = -1;

  // Set only on a fresh view, before anyone else sees it.
  private @Nullable AtomicReference<@Nullable NormAndMean> measured;

  /** Views all entries of a storage. */
  public NdArray(Storage storage, boolean columnMajor, long... dims) {
    this(storage, 0, columnMajor, dims);
  }

  private NdArray(Storage storage, long offset, boolean columnMajor, long[] dims) {
    this.storage = storage;
    this.offset = offset;
    this.columnMajor = columnMajor;
    this.dims = dims.clone();
    size = storage instanceof SparseStorage ? Dims.size(dims) : Dims.denseSize(dims);
  }

  /** Takes over row-major doubles. */
  public static NdArray owning(Block block, long... dims) {
    return new NdArray(new Storage.InMemory(block, ElementType.FLOAT64), false, dims);
  }

  /** Allocates row-major doubles, with no values yet. */
  public static NdArray empty(long... dims) {
    return owning(Block.doubles(Dims.denseSize(dims)), dims);
  }

  /** Allocates zeros of any type and layout. What would not fit in memory is refused at once. */
  public static NdArray zeros(ElementType type, boolean columnMajor, long... dims) {
    long size = Dims.denseSize(dims);
    Ledger.require((double) size * type.bytes(), "A " + Text.dims(dims) + " tensor");
    return new NdArray(new Storage.InMemory(Block.data(type, size), type), columnMajor, dims);
  }

  public Storage storage() {
    return storage;
  }

  public int order() {
    return dims.length;
  }

  public long[] dims() {
    return dims.clone();
  }

  public long dim(int mode) {
    Dims.checkMode(mode, dims.length);
    return dims[mode];
  }

  /** Returns {@link Dims#size}. */
  public long size() {
    return size;
  }

  public boolean isSparse() {
    return storage instanceof SparseStorage;
  }

  /** Returns the storage of a sparse array. */
  public SparseStorage sparse() {
    return (SparseStorage) storage;
  }

  /** Tells whether products may skip the entries that are not stored, as they are 0. */
  public boolean skipsZeros() {
    return isSparse() && sparse().absent() == 0;
  }

  /** Tells whether the last index runs fastest, as it does in the result of every operation. */
  public boolean isRowMajor() {
    return !columnMajor;
  }

  /**
   * Returns the modes from the one whose index runs slowest to the one whose index runs fastest.
   */
  public int[] modesAsStored() {
    return IntStream.range(0, dims.length)
        .map(n -> columnMajor ? dims.length - 1 - n : n)
        .toArray();
  }

  /**
   * Returns about the operations that a pass spends on each entry to gather the fibers of a mode.
   */
  public int gathering(int mode) {
    long run = Unfolding.of(this, mode, 1).run();
    return run == 1 || run >= 256 ? 0 : run >= 16 ? 30 : 100;
  }

  /** Tells whether each pass reads a file, and so costs far more than its arithmetic. */
  public boolean isStreamed() {
    return storage.onDisk();
  }

  public long storedEntries() {
    return isSparse() ? sparse().entries.count() : size;
  }

  /** Returns the bytes of the stored entries, which in a sparse array have their indices too. */
  public long bytes() {
    return storedEntries() * (isSparse() ? EntryList.bytes(order()) : storage.type().bytes());
  }

  /** Tells whether this is sparse, and would not fit in memory if it were dense. */
  public boolean isVast() {
    return isSparse() && (double) size * Double.BYTES > (double) Ledger.limit();
  }

  /** Refuses work on every entry of a vast array. {@code what} opens the sentence. */
  public void requireEveryEntry(String what) {
    if (isVast()) {
      throw new BadInputException(
          "%s needs every entry, and made dense the sparse %s tensor would take %s, over the %s allowed: keep to a plain Tucker fit, or take a part of the tensor.",
          what,
          Text.dims(dims),
          Text.bytes(Dims.cells(dims) * Double.BYTES),
          Text.bytes((double) Ledger.limit()));
    }
  }

  /** Returns how many entries one intermediate result of work on this array should stay under. */
  public long allowance() {
    // The products of a sparse tensor are dense, and so are larger beside it.
    long share = Math.max(64 * MB, isSparse() ? bytes() : bytes() / 8);
    return Math.max(1, Math.min(share, Ledger.limit() / 8) / Double.BYTES);
  }

  /** Returns the same for a result that takes the array's place, and so may be as large. */
  public long forASuccessor() {
    return Math.max(allowance(), storedEntries());
  }

  /**
   * Returns the same for a projection that stands in for the array, and saves passes over it. One
   * of a file stays small however large that is.
   */
  public long forAProjection() {
    long share = isStreamed() ? 128 * MB : Math.max(32 * MB, bytes() / 8);
    return Math.max(1, Math.min(share, Ledger.limit() / (isStreamed() ? 4 : 8)) / Double.BYTES);
  }

  /** Returns one entry. */
  public double get(long... index) {
    if (isSparse()) {
      return sparse().get(index);
    } else if (columnMajor) {
      return mirrored().get(Dims.reversed(index));
    }
    long position = Dims.position(dims, index);
    if (storage instanceof Storage.InMemory memory) {
      return memory.block().get(memory.type(), offset + position);
    }
    try (Matrix entry = Matrix.empty(1, 1)) {
      read(position, 1, entry);
      return entry.get(0, 0);
    }
  }

  /** Does what {@link Storage#read} does. Positions count the entries as they are stored. */
  public void read(long first, long stride, Matrix into) {
    storage.read(offset + first, stride, into);
  }

  /** Hands over all entries in the order in which they are stored. */
  public void forEach(Entries.Visitor visitor) {
    Entries.forEach(this, visitor);
  }

  /** Changes the entries of an array of doubles in memory that is still new. */
  public void edit(Entries.Visitor edit) {
    forEach(
        (position, values, count) -> {
          edit.visit(position, values, count);
          block().put(offset + position, values, count);
        });
  }

  /** Returns the Frobenius norm. */
  public double norm() {
    if (norm < 0) {
      norm = measured == null ? Entries.norm(this) : normAndMean().norm();
    }
    return norm;
  }

  /**
   * Returns a view for one fit, which knows nothing that earlier calls measured and passes nothing
   * on to later ones. So the fit may take its norm from a pass of its own, whose sums round
   * differently, and still has the same bits whatever came before.
   */
  public NdArray forOneFit() {
    NdArray view = new NdArray(storage, offset, columnMajor, dims);
    view.measured = new AtomicReference<>();
    return view;
  }

  /** Returns the norm and the mean. Only a view {@link #forOneFit} remembers them. */
  public NormAndMean normAndMean() {
    return measured == null
        ? Entries.normAndMean(this)
        : requireNonNull(
            measured.updateAndGet(seen -> seen == null ? Entries.normAndMean(this) : seen));
  }

  /** Tells whether {@link #offer} would spare a pass. */
  boolean awaitsNormAndMean() {
    return measured != null && measured.get() == null;
  }

  /**
   * Spares a view {@link #forOneFit} the pass of its norm and mean. Any other tensor ignores this.
   */
  public void offer(NormAndMean seen) {
    if (measured != null) {
      measured.compareAndSet(null, seen);
    }
  }

  /** Returns the sum of the products of the entries of two arrays of the same lengths. */
  public double inner(NdArray other) {
    if (isSparse() || other.isSparse()) {
      return isSparse() ? sparse().inner(other) : other.inner(this);
    } else if (columnMajor == other.columnMajor) {
      return Entries.inner(this, other);
    }
    try (NdArray byRows = (columnMajor ? this : other).copy()) {
      return Entries.inner(byRows, columnMajor ? other : this);
    }
  }

  /** Returns X ×ₙ Aₙ over the given modes, as new row-major doubles. */
  public NdArray times(Map<Integer, Matrix> matrices) {
    return skipsZeros() && !matrices.isEmpty()
        ? SparseProducts.of(this, matrices)
        : DenseProducts.apply(this, matrices);
  }

  /** Does the same for some indices of a mode that has no matrix. */
  public NdArray times(Map<Integer, Matrix> matrices, int mode, long from, long count) {
    if (skipsZeros()) {
      return SparseProducts.slab(this, matrices, mode, from, count);
    }
    try (NdArray copy = hasFreeSlabs(mode) ? null : range(mode, from, count)) {
      return (copy == null ? slab(mode, from, count) : copy).times(matrices);
    }
  }

  /** Tells whether a product can take some indices of a mode without a copy of their entries. */
  public boolean hasFreeSlabs(int mode) {
    return isSparse() || (!columnMajor && Arrays.stream(dims, 0, mode).allMatch(dim -> dim == 1));
  }

  /** Returns X₍ₙ₎ W₍ₙ₎ᵀ in one pass, for a W that differs from X only in the length of mode n. */
  public Matrix contract(int mode, NdArray w) {
    IntStream others = Arrays.stream(modesAsStored()).filter(n -> n != mode);
    try (NdArray fibers = w.permute(IntStream.concat(IntStream.of(mode), others).toArray())) {
      Matrix unfolded = fibers.viewAs(w.dim(mode), w.size() / w.dim(mode)).matrix();
      return Panels.scaled(this, mode).unfoldingTimes(unfolded.transposed());
    }
  }

  /** Returns a row-major copy whose mode n is this one's mode {@code order[n]}. */
  public NdArray permute(int... order) {
    if (columnMajor) {
      return mirrored().permute(Arrays.stream(order).map(mode -> dims.length - 1 - mode).toArray());
    }
    return isSparse() ? sparse().permute(order) : Entries.permute(this, order);
  }

  /** Does what {@link #permute} does, but returns this very array in place of a mere copy. */
  public NdArray inOrder(int... order) {
    return !columnMajor && Arrays.equals(order, modesAsStored()) ? this : permute(order);
  }

  /** Returns dense entries in memory for a train or a tree: these, or a copy if they are sparse. */
  public NdArray loaded() {
    requireEveryEntry("A tree");
    if (isStreamed()) {
      throw new BadInputException(
          "This %s tensor is streamed from its file, which only the format tucker can do: use that"
              + " format, or allow enough memory to load the tensor.",
          Text.dims(dims));
    }
    return isSparse() ? copy() : this;
  }

  /** Returns a dense copy in memory, as row-major doubles. */
  public NdArray copy() {
    requireEveryEntry("This step");
    int[] same = IntStream.range(0, dims.length).toArray();
    return columnMajor ? permute(same) : Entries.permute(this, same);
  }

  /** Returns a row-major copy that keeps {@code count} indices of one mode. */
  public NdArray range(int mode, long from, long count) {
    long[] corner = new long[dims.length];
    long[] lengths = dims();
    corner[mode] = from;
    lengths[mode] = count;
    return box(corner, lengths);
  }

  /** Returns a row-major copy of the box of these lengths whose first corner is {@code from}. */
  public NdArray box(long[] from, long[] lengths) {
    return isSparse() ? sparse().box(from, lengths) : Boxes.copy(this, from, lengths);
  }

  /** Views a range of a row-major array's mode, before which all modes have length 1. */
  public NdArray slab(int mode, long from, long count) {
    long[] newDims = dims();
    newDims[mode] = count;
    return isSparse()
        ? range(mode, from, count)
        : new NdArray(storage, offset + from * (size / dims[mode]), false, newDims);
  }

  /** Reshapes a row-major array. A dense one keeps its memory, so closing either closes both. */
  public NdArray viewAs(long... newDims) {
    if (columnMajor || Dims.size(newDims) != size) {
      throw new IllegalArgumentException(Text.dims(dims) + " has no view as " + Text.dims(newDims));
    }
    return isSparse() ? sparse().reshape(newDims) : new NdArray(storage, offset, false, newDims);
  }

  /** Views the modes in reverse, which turns column-major into row-major and back. */
  public NdArray mirrored() {
    if (isSparse()) {
      return permute(IntStream.range(0, dims.length).map(n -> dims.length - 1 - n).toArray());
    }
    NdArray mirror = new NdArray(storage, offset, !columnMajor, Dims.reversed(dims));
    mirror.norm = norm;
    mirror.measured = measured;
    return mirror;
  }

  /** Returns the memory of an array of doubles. */
  public Block block() {
    return requireNonNull(storage.doubles(), "These entries are not held as doubles in memory.");
  }

  /** Views an array of order 2, of doubles in memory, as BLAS takes it. */
  public Matrix matrix() {
    return columnMajor
        ? mirrored().matrix().transposed()
        : Matrix.of(block(), offset, (int) dims[0], (int) dims[1]);
  }

  @Override
  public void close() {
    storage.close();
  }
}
