package io.github.coreshape.io.hdf5;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.array.Variable;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.hdf5.Chunks.Chunk;
import io.github.coreshape.io.hdf5.Datatype.Kind;
import io.github.coreshape.io.hdf5.ObjectHeader.MessageType;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the entries of a dataset, which lie in its header, in one piece or in chunks. */
final class Hdf5Dataset {
  /** Takes entries for their place in row-major order, from several threads. */
  private interface Sink {
    void put(long position, ByteBuffer entries);
  }

  // The classes of layout.
  private static final int COMPACT = 0;
  private static final int CONTIGUOUS = 1;
  private static final int CHUNKED = 2;

  private static final int FILL_BYTES = 1 << 16;

  /** Entries that are no numbers are read onto the Java heap, up to this size. */
  private static final int MOST_HEAP_BYTES = 1 << 26;

  final String name;
  final Datatype type;
  final Dataspace space;
  private final ObjectHeader header;
  private final Hdf5File file;

  /** Where the entries are: one of a header's bytes, an address and chunks. */
  private record Place(@Nullable Hdf5Fields compact, long address, @Nullable Chunks chunks) {}

  Hdf5Dataset(String name, ObjectHeader header) {
    this.name = name;
    this.header = header;
    file = header.file;
    type = Datatype.of(header.get(MessageType.DATATYPE));
    space = Dataspace.of(header.get(MessageType.DATASPACE));
  }

  boolean isNumeric() {
    return type.kind() == Kind.REAL || type.kind() == Kind.ODD_REAL || type.kind() == Kind.COMPLEX;
  }

  /** Reads numbers. A single one becomes a vector. */
  Tensor tensor(ReadOptions options) throws IOException {
    ElementType number = type.number();
    if (type.kind() == Kind.ODD_REAL) {
      throw Messages.unsupported(
          this, "a number type of its own", "save it as float32, float64 or plain integers");
    } else if (number == null) {
      throw Variable.notReal(file.path, name, type.kind() == Kind.COMPLEX);
    }
    long[] dims = space.dims().length == 0 ? new long[] {1} : space.dims();
    Dims.size(dims);
    RawArray array = new RawArray(number, type.order(), false, dims);
    return Messages.parsing(
        this,
        () -> {
          Place place = place();
          if (place.address != Hdf5Fields.NONE) {
            return array.inFile(file.path, file.base + place.address);
          }
          Tensor x =
              array.build(
                  builder ->
                      copy(place, (at, bytes) -> builder.put(at, bytes.order(type.order()))));
          if (place.chunks != null && place.chunks.written.size() < place.chunks.room) {
            options.note(
                "Only %s of the %s chunks of %s were written: the others hold its fill value.",
                Text.count(place.chunks.written.size()), Text.count(place.chunks.room), this);
          }
          return x;
        });
  }

  /** Reads text or references. */
  Hdf5Values values() {
    long bytes = Math.multiplyExact(space.size(), type.bytes());
    if (bytes > MOST_HEAP_BYTES) {
      throw Flaw.unsupported("a list of more than 64 MiB of text or references");
    }
    Place place = place();
    if (place.address != Hdf5Fields.NONE) {
      return new Hdf5Values(type, file.at(place.address, bytes));
    }
    ByteBuffer all = ByteBuffer.allocate((int) bytes);
    copy(place, (at, entries) -> all.put((int) at * type.bytes(), entries, 0, entries.limit()));
    return new Hdf5Values(type, new Hdf5Fields(file, all));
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
      return new Place(layout.take(length), Hdf5Fields.NONE, null);
    } else if (kind == CONTIGUOUS) {
      long address = layout.address();
      checkWritten(address != Hdf5Fields.NONE);
      Flaw.unless(version < 3 || layout.length() == bytes, "its size does not fit its modes");
      file.checkInside(address, bytes);
      return new Place(null, address, null);
    } else if (kind != CHUNKED) {
      throw Flaw.unsupported("a virtual layout, which draws on other datasets");
    }
    modes = version == 3 ? layout.u8() : modes;
    int order = space.dims().length;
    Flaw.unless(
        order > 0 && (version > 3 || modes == order + 1), "its chunks do not fit its modes");
    Chunks chunks =
        version > 3
            ? Chunks.indexed(layout, space, type.bytes())
            : Chunks.old(layout, layout.address(), space, type.bytes());
    checkWritten(!chunks.written.isEmpty());
    return new Place(null, Hdf5Fields.NONE, chunks);
  }

  private void checkWritten(boolean written) {
    if (!written) {
      throw new BadInputException("%s was never written: save it with its entries.", this);
    }
  }

  private void copy(Place place, Sink sink) {
    if (place.compact != null) {
      sink.put(0, place.compact.buffer(place.compact.remaining()));
    } else if (place.chunks != null) {
      Chunks chunks = place.chunks;
      if (chunks.written.size() < chunks.room) {
        fill(sink);
      }
      Filters filters = new Filters(header.find(MessageType.FILTERS));
      List<Chunk> all = chunks.written;
      int parts =
          Cores.parts(
              Runtime.getRuntime().maxMemory() / 8 / chunks.bytes, 8.0 * chunks.bytes * all.size());
      try (Progress progress = Progress.of("Reading", all.size() / parts)) {
        Cores.split(
            parts,
            all.size(),
            (part, item) -> {
              Chunk chunk = all.get((int) item);
              byte[] stored = file.bytes(chunk.address(), chunk.bytes());
              scatter(
                  filters.decode(stored, chunk.skipped(), chunks.bytes),
                  chunk.place(),
                  chunks.lengths,
                  sink);
              if (part == 0) {
                progress.step();
              }
            });
      }
    }
  }

  /** Writes the fill value everywhere, unless it is 0. */
  private void fill(Sink sink) {
    Hdf5Fields message = header.find(MessageType.FILL_VALUE);
    if (message == null) {
      message = header.find(MessageType.OLD_FILL_VALUE);
    } else if (message.version(3, "fill values") < 3
        ? message.skip(2).u8() == 0
        : (message.u8() & 32) == 0) {
      return;
    }
    if (message == null || message.u32() != type.bytes()) {
      return;
    }
    ByteBuffer value = message.buffer(type.bytes());
    int count = Math.max(1, FILL_BYTES / type.bytes());
    ByteBuffer run = ByteBuffer.allocate(count * type.bytes());
    while (run.hasRemaining()) {
      run.put(value.duplicate());
    }
    for (long at = 0; at < space.size(); at += count) {
      sink.put(at, run.slice(0, (int) Math.min(count, space.size() - at) * type.bytes()));
    }
  }

  /** Puts a chunk in its place, in runs that are as long as it allows. */
  private void scatter(byte[] chunk, long[] place, long[] lengths, Sink sink) {
    long[] dims = space.dims();
    long[] inside = new long[dims.length];
    Arrays.setAll(inside, n -> Math.min(lengths[n], dims[n] - place[n] * lengths[n]));
    int last = dims.length - 1;
    long run = inside[last];
    while (last > 0 && lengths[last] == dims[last]) {
      run *= inside[--last];
    }
    long[] row = new long[dims.length];
    for (int carry = 0; carry >= 0; ) {
      long to = 0;
      long from = 0;
      for (int n = 0; n < dims.length; n++) {
        to = to * dims[n] + place[n] * lengths[n] + row[n];
        from = from * lengths[n] + row[n];
      }
      sink.put(
          to, ByteBuffer.wrap(chunk).slice((int) from * type.bytes(), (int) run * type.bytes()));
      for (carry = last - 1; carry >= 0 && ++row[carry] == inside[carry]; carry--) {
        row[carry] = 0;
      }
    }
  }

  @Override
  public String toString() {
    return Messages.quote(name) + " in " + file.path;
  }
}
