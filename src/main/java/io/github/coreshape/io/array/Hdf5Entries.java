package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.OrderedDataType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Moves the bytes of an HDF5 dataset into a tensor, with at most one chunk on the heap. */
final class Hdf5Entries {
  private Hdf5Entries() {}

  /** Returns the type of plain integers, IEEE numbers and h5py's booleans, or null. */
  static @Nullable ElementType type(DataType stored) {
    int bits = Byte.SIZE * stored.getSize();
    if (stored instanceof EnumDataType named) {
      return type(named.getBaseType());
    } else if (stored instanceof FixedPoint integer
        && integer.getBitPrecision() == bits
        && Set.of(8, 16, 32, 64).contains(bits)) {
      return ElementType.valueOf((integer.isSigned() ? "INT" : "UINT") + bits);
    } else if (stored instanceof FloatingPoint real
        && Objects.equals(Map.of(16, 10, 32, 23, 64, 52).get(bits), (int) real.getMantissaSize())) {
      return ElementType.valueOf("FLOAT" + bits);
    }
    return null;
  }

  static ByteOrder order(DataType stored) {
    return stored instanceof EnumDataType named
        ? order(named.getBaseType())
        : ((OrderedDataType) stored).getByteOrder();
  }

  /** Reads a dataset. If it is {@code columnMajor}, {@code dims} are the stored ones reversed. */
  static Tensor read(Dataset dataset, Path file, boolean columnMajor, long[] dims)
      throws IOException {
    ElementType type = Objects.requireNonNull(type(dataset.getDataType()));
    RawArray array = new RawArray(type, order(dataset.getDataType()), columnMajor, dims);
    long bytes = Dims.size(dims) * type.bytes();
    if (dataset.isEmpty()) {
      throw new BadInputException(
          "%s in %s was never written, or lies in other files: save it with its entries.",
          Messages.quote(dataset.getPath()), file);
    } else if (dataset instanceof ContiguousDataset contiguous) {
      long start = contiguous.getDataAddress() + dataset.getHdfFile().getUserBlockSize();
      return array.inFile(file, start);
    } else if (dataset instanceof ChunkedDataset chunked) {
      return array.build(type, builder -> copyChunks(chunked, array, builder));
    }
    ByteBuffer compact = ((DatasetBase) dataset).getDataBuffer().slice(0, Math.toIntExact(bytes));
    return array.build(type, builder -> builder.put(0, compact.order(array.order())));
  }

  private static void copyChunks(ChunkedDataset dataset, RawArray array, TensorBuilder builder) {
    int[] dims = dataset.getDimensions();
    int[] lengths = dataset.getChunkDimensions();
    int last = dims.length - 1;
    int width = array.type().bytes();
    int[] ones = IntStream.range(0, dims.length).map(n -> 1).toArray();
    long chunks =
        IntStream.rangeClosed(0, last)
            .mapToLong(n -> (dims[n] - 1) / lengths[n] + 1)
            .reduce(1, Math::multiplyExact);
    int[] corner = new int[dims.length];
    try (Progress progress = Progress.of("Reading", chunks)) {
      do {
        ByteBuffer chunk = chunk(dataset, corner, array);
        int[] inside =
            IntStream.rangeClosed(0, last)
                .map(n -> Math.min(lengths[n], dims[n] - corner[n]))
                .toArray();
        int[] row = new int[dims.length];
        do {
          long to = 0;
          int from = 0;
          for (int n = 0; n <= last; n++) {
            to = to * dims[n] + corner[n] + row[n];
            from = from * lengths[n] + row[n];
          }
          builder.put(to, chunk.slice(from * width, inside[last] * width).order(array.order()));
        } while (advance(row, ones, inside, last - 1));
        progress.step();
      } while (advance(corner, lengths, dims, last));
    }
  }

  /** Steps an index like an odometer, from axis {@code last} back. Returns false at the end. */
  private static boolean advance(int[] index, int[] steps, int[] limits, int last) {
    for (int n = last; n >= 0; n--) {
      if (index[n] < limits[n] - steps[n]) {
        index[n] += steps[n];
        return true;
      }
      index[n] = 0;
    }
    return false;
  }

  /** Returns a chunk. One that was never written holds the dataset's fill value. */
  private static ByteBuffer chunk(ChunkedDataset dataset, int[] corner, RawArray array) {
    int bytes =
        Arrays.stream(dataset.getChunkDimensions())
            .reduce(array.type().bytes(), Math::multiplyExact);
    try {
      byte[] chunk = dataset.getDecompressedChunk(corner);
      if (chunk.length != bytes) {
        throw new HdfException("a chunk has " + chunk.length + " bytes and not " + bytes);
      }
      return ByteBuffer.wrap(chunk);
    } catch (HdfException e) {
      if (!String.valueOf(e.getMessage()).startsWith("No chunk with offset")) {
        throw e;
      }
      ByteBuffer filled = ByteBuffer.allocate(bytes).order(array.order());
      if (dataset.getFillValue() instanceof Number fill && fill.doubleValue() != 0) {
        while (filled.hasRemaining()) {
          RawArray.encode(filled, array.type(), fill.doubleValue());
        }
      }
      return filled.clear();
    }
  }
}
