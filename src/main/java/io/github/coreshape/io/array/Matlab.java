package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;
import us.hebi.matlab.mat.types.Struct;

/**
 * MATLAB's files up to version 7, through mfl. Arrays inside structs and cells go by MATLAB's own
 * names: {@code scene.cube}, {@code runs{2}}.
 */
@Internal
public final class Matlab implements BufferAllocator {
  private static final int RUN = 1 << 16;
  private static final int MOST_DEPTH = 32;

  private final Source source;
  private final List<Variable> variables = new ArrayList<>();

  private Matlab(Source source) {
    this.source = source;
  }

  public static Tensor read(Source source, ReadOptions options) {
    return Messages.decoding(source.path(), "MATLAB file", () -> new Matlab(source).read(options));
  }

  /** Unpacks only the chosen array, and the structs and cells that may hold it. */
  private Tensor read(ReadOptions options) throws IOException {
    try (MatFile containers = open(header -> !listed(header, options.variable))) {
      for (MatFile.Entry entry : containers.getEntries()) {
        if (!entry.getName().isEmpty()) {
          list(entry.getName(), entry.getValue(), 0);
        }
      }
      return Variable.read(source.path(), variables, options);
    }
  }

  private MatFile open(Mat5Reader.EntryFilter filter) throws IOException {
    try (InputStream bytes = source.open();
        var in = Sources.wrapInputStream(bytes, RUN)) {
      return Mat5.newReader(in)
          .disableSubsystemProcessing()
          .setBufferAllocator(this)
          .setEntryFilter(filter)
          .readMat();
    }
  }

  /** Lists an entry from its header, unless it has to be looked into. */
  private boolean listed(Mat5Reader.EntryHeader header, @Nullable String wanted) {
    String name = header.getName();
    boolean numeric = storedAs(header.getType()) != null;
    if (name.isEmpty() || (!numeric && (wanted == null || wanted.startsWith(name)))) {
      return false;
    }
    Messages.Reading<Tensor> reader =
        () -> {
          try (MatFile file = open(other -> other.getName().equals(name))) {
            return tensor(name, file.getArray(name));
          }
        };
    return variables.add(new Variable(name, longs(header.getDimensions()), numeric, reader));
  }

  private void list(String name, Array array, int depth) {
    int count = array.getNumElements();
    if (array instanceof Struct struct && depth < MOST_DEPTH) {
      for (String field : struct.getFieldNames()) {
        for (int i = 0; i < count; i++) {
          list(
              name + (count == 1 ? "" : "(" + (i + 1) + ")") + "." + field,
              struct.get(field, i),
              depth + 1);
        }
      }
    } else if (array instanceof Cell cell && depth < MOST_DEPTH) {
      for (int i = 0; i < count; i++) {
        list(name + "{" + (i + 1) + "}", cell.get(i), depth + 1);
      }
    } else {
      variables.add(
          new Variable(
              name,
              longs(array.getDimensions()),
              array instanceof Matrix,
              () -> tensor(name, array)));
    }
  }

  private Tensor tensor(String name, Array array) throws IOException {
    if (!(array instanceof Matrix matrix) || matrix.isComplex()) {
      throw Variable.notReal(source.path(), name, array instanceof Matrix);
    }
    long[] dims = longs(matrix.getDimensions());
    ElementType type = Objects.requireNonNull(storedAs(matrix.getType()));
    RawArray layout = new RawArray(type, ByteOrder.nativeOrder(), true, dims);
    if (matrix instanceof Sparse sparse) {
      return layout.build(
          type,
          builder ->
              sparse.forEach(
                  (row, column, real, imaginary) -> builder.set(column * dims[0] + row, real)));
    }
    layout.checkFits(source, 1, Source.MOST_RATIO * source.size());
    int size = Math.toIntExact(Dims.size(dims));
    boolean wraps = matrix.getType() == MatlabType.UInt64; // mfl reads these as signed.
    ByteBuffer run = ByteBuffer.allocate(RUN * type.bytes()).order(layout.order());
    return layout.build(
        type,
        builder -> {
          for (long first = 0; first < size; first += RUN) {
            run.clear();
            for (long i = first; i < Math.min(size, first + RUN); i++) {
              double value = matrix.getDouble((int) i);
              RawArray.encode(run, type, wraps && value < 0 ? value + 0x1p64 : value);
            }
            builder.put(first, run.flip());
            Progress.check();
          }
        });
  }

  /** Returns the type in which a class of numbers is kept, or null for any other class. */
  private static @Nullable ElementType storedAs(MatlabType type) {
    return switch (type) {
      case Double, Sparse, Int64, UInt64 -> ElementType.FLOAT64;
      case Single -> ElementType.FLOAT32;
      case Int32 -> ElementType.INT32;
      case UInt32 -> ElementType.UINT32;
      case Int16 -> ElementType.INT16;
      case UInt16 -> ElementType.UINT16;
      case Int8 -> ElementType.INT8;
      case UInt8 -> ElementType.UINT8;
      default -> null;
    };
  }

  private static long[] longs(int[] dims) {
    return Arrays.stream(dims).asLongStream().toArray();
  }

  /** Gives mfl memory outside the heap, but never more than the file could fill. */
  @Override
  public ByteBuffer allocate(int bytes) {
    if (bytes > Source.MOST_RATIO * source.size()) {
      throw new BadInputException(
          "%s claims an array of %s bytes, more than it can hold: copy or save it again.",
          source, Text.count(bytes));
    }
    Memory.require(bytes, "An array in " + source);
    return bytes < RUN ? ByteBuffer.allocate(bytes) : ByteBuffer.allocateDirect(bytes);
  }

  /** Leaves it to the garbage collector. */
  @Override
  public void release(ByteBuffer buffer) {}
}
