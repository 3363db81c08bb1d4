package io.github.coreshape.io.hdf5;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.hdf5.ObjectHeader.MessageType;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** Reads the entries of a dataset, which lie in its header, in one piece or in chunks. */
record Hdf5Dataset(String name, ObjectHeader header, Datatype type, Dataspace space) {
  // The classes of layout.
  private static final int COMPACT = 0;
  private static final int CONTIGUOUS = 1;
  private static final int CHUNKED = 2;

  private static final int FILL_BYTES = 1 << 16;

  /** Entries that are no numbers are read onto the Java heap, up to this size. */
  private static final int MOST_HEAP_BYTES = 1 << 26;

  /** Where the entries are: in chunks, or else in one piece at an address. */
  private record Place(@Nullable Chunks chunks, long address) {}

  Hdf5Dataset(String name, ObjectHeader header) {
    this(
        name,
        header,
        Datatype.of(header.get(MessageType.DATATYPE)),
        Dataspace.of(header.get(MessageType.DATASPACE)));
  }

  /** Reads numbers. A single one becomes a vector. */
  Tensor tensor(ReadOptions options) throws IOException {
    long[] dims = space.dims().length == 0 ? new long[] {1} : space.dims();
    RawArray array = new RawArray(type.real(), type.order(), false, dims);
    Dims.size(dims);
    Place place = place();
    Chunks chunks = place.chunks;
    if (chunks == null) {
      return array.inFile(header.file.path, header.file.base + place.address);
    }
    TensorBuilder builder = new TensorBuilder(array.type(), false, dims);
    copy(chunks, (run, at) -> builder.put(at, run.order(type.order())));
    if (chunks.written() < chunks.room()) {
      options.note(
          "Only %,d of the %,d chunks of %s in %s were written: the others hold its fill value.",
          chunks.written(), chunks.room(), Text.quote(name), header.file.path);
    }
    return builder.build();
  }

  /** Reads the entries of text or references as they are stored. */
  Hdf5Fields entries() {
    long bytes = Math.multiplyExact(space.size(), type.bytes());
    if (bytes > MOST_HEAP_BYTES) {
      throw Flaw.unsupported("a list of more than 64 MiB of text or references");
    }
    Place place = place();
    if (place.chunks == null) {
      return header.file.at(place.address, bytes);
    }
    ByteBuffer all = ByteBuffer.allocate((int) bytes);
    copy(place.chunks, (run, at) -> all.put((int) at * type.bytes(), run, 0, run.limit()));
    return new Hdf5Fields(header.file, Hdf5Fields.NONE, all);
  }

  /** Reads strings, or netCDF's rows of single characters. */
  List<String> texts() {
    boolean rows = space.dims().length == 2 && type.bytes() == 1;
    int width = rows ? Math.toIntExact(space.dims()[1]) : type.bytes();
    return new Datatype(type.kind(), width, null, type.order()).decode(entries()).texts();
  }

  private Place place() {
    if (header.find(MessageType.EXTERNAL_FILES) != null) {
      throw Flaw.unsupported("external storage in other files");
    }
    Hdf5Fields layout = header.get(MessageType.LAYOUT);
    int version = layout.version(5, "data layout");
    int modes = version < 3 ? layout.u8() : 0;
    int kind = layout.u8();
    layout.skip(version < 3 ? 5 : 0);
    long bytes = Math.multiplyExact(space.size(), type.bytes());
    if (kind == COMPACT) {
      long length = version < 3 ? layout.skip(4L * modes).u32() : layout.u16();
      Flaw.unless(length == bytes, "its size does not fit its modes");
      return new Place(null, layout.take(length).here());
    } else if (kind == CONTIGUOUS) {
      long address = layout.address();
      checkWritten(address != Hdf5Fields.NONE);
      Flaw.unless(version < 3 || layout.length() == bytes, "its size does not fit its modes");
      header.file.checkInside(address, bytes);
      return new Place(null, address);
    } else if (kind != CHUNKED) {
      throw Flaw.unsupported("a virtual layout, which draws on other datasets");
    }
    Chunks chunks = new Chunks(layout, version, space, type.bytes());
    checkWritten(chunks.written() > 0);
    return new Place(chunks, Hdf5Fields.NONE);
  }

  private static void checkWritten(boolean written) {
    if (!written) {
      throw Flaw.unsupported("an array that was never written", "save it with its entries");
    }
  }

  private void copy(Chunks chunks, ObjLongConsumer<ByteBuffer> sink) {
    Hdf5Fields fill = chunks.written() < chunks.room() ? fillValue() : null;
    if (fill != null && fill.u32() == type.bytes()) {
      ByteBuffer value = fill.buffer(type.bytes());
      int count = Math.max(1, FILL_BYTES / type.bytes());
      ByteBuffer run = ByteBuffer.allocate(count * type.bytes());
      while (run.hasRemaining()) {
        run.put(value.duplicate());
      }
      for (long at = 0; at < space.size(); at += count) {
        sink.accept(run.slice(0, (int) Math.min(count, space.size() - at) * type.bytes()), at);
      }
    }
    Hdf5Fields pipeline = header.find(MessageType.FILTERS);
    chunks.copy(pipeline == null ? List.of() : Filter.pipeline(pipeline), sink);
  }

  /** Returns the size and the bytes of the fill value, or null if it is left at 0. */
  private @Nullable Hdf5Fields fillValue() {
    Hdf5Fields message = header.find(MessageType.FILL_VALUE);
    if (message == null) {
      return header.find(MessageType.OLD_FILL_VALUE);
    }
    boolean old = message.version(3, "fill values") < 3;
    boolean defined = old ? message.skip(2).u8() != 0 : (message.u8() & 32) != 0;
    return defined ? message : null;
  }
}
