package io.github.coreshape.io.hdf5;

import io.github.coreshape.base.Progress;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.storage.Dims;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.function.LongFunction;
import java.util.function.ObjLongConsumer;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;

/** The chunks of a dataset that were written, from whichever of the six indices it has. */
final class Chunks {
  private static final int MOST_BYTES = 1 << 30;

  // The flags of a layout.
  private static final int PLAIN_EDGES = 1;
  private static final int FILTERED_SINGLE = 2;

  /** A chunk's first index, its stored bytes, and a bit for each filter that was not applied. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Chunk(long[] start, long address, long bytes, int skipped) {}

  private final Hdf5File file;
  private final Dataspace space;
  private final int entryBytes;
  private final int flags;

  /** The mode lengths of a chunk, and its size once it is decoded. */
  private final long[] lengths;

  private final int bytes;

  /** By the positions of their first entries. */
  private final Map<Long, Chunk> written = new LinkedHashMap<>();

  /** Reads the rest of a layout, and its index. Up to version 3, that is a B-tree of version 1. */
  Chunks(Hdf5Fields layout, int version, Dataspace space, int entryBytes) {
    file = layout.file();
    this.space = space;
    this.entryBytes = entryBytes;
    flags = version > 3 ? layout.u8() : 0;
    layout.skip(version < 3 ? 0 : 1); // The count of modes.
    long tree = version > 3 ? Hdf5Fields.NONE : layout.address();
    int width = version > 3 ? layout.u8() : 4;
    lengths = eachMode(n -> layout.number(width));
    Flaw.unless(Arrays.stream(lengths).min().orElse(0) > 0, "its chunks are empty");
    Flaw.unless(layout.number(width) == entryBytes, "its chunks do not fit its type");
    if (Dims.cells(lengths) * entryBytes > MOST_BYTES) {
      throw Flaw.unsupported("chunks of more than 1 GiB");
    }
    bytes = (int) Dims.size(lengths) * entryBytes;
    if (version > 3) {
      readIndex(layout);
    } else if (tree != Hdf5Fields.NONE) {
      BTrees.version1(file, tree, 16 + 8 * lengths.length, this::addKey);
    }
  }

  int written() {
    return written.size();
  }

  /** Returns how many chunks the dataset has room for. */
  long room() {
    return Dims.size(counts(space.dims()));
  }

  private void readIndex(Hdf5Fields layout) {
    int kind = layout.u8();
    if (kind < 1 || kind > 5) {
      throw Flaw.unsupported("the chunk index number " + kind);
    }
    boolean filtered = kind == 1 && (flags & FILTERED_SINGLE) != 0;
    long size = filtered ? layout.length() : bytes;
    int skipped = filtered ? (int) layout.u32() : 0;
    long address = layout.skip(new int[] {0, 0, 1, 5, 6}[kind - 1]).address();
    if (address == Hdf5Fields.NONE) {
      return;
    }
    LongFunction<long[]> starts = numbering();
    switch (kind) {
      case 1 -> add(new long[lengths.length], address, size, skipped);
      case 2 -> { // All chunks lie one after another.
        long count = Dims.size(counts(space.limits()));
        file.checkInside(address, Math.multiplyExact(count, bytes));
        LongStream.range(0, count)
            .forEach(n -> add(starts.apply(n), address + n * bytes, bytes, 0));
      }
      case 3 -> ChunkArrays.fixed(file, address, (entry, n) -> addEntry(entry, starts.apply(n)));
      case 4 ->
          ChunkArrays.extensible(file, address, (entry, n) -> addEntry(entry, starts.apply(n)));
      default -> {
        for (Hdf5Fields record : BTrees.version2(file, address)) {
          Hdf5Fields entry = record.take(record.remaining() - 8L * lengths.length);
          addEntry(entry, eachMode(n -> Math.multiplyExact(record.number(8), lengths[n])));
        }
      }
    }
  }

  /**
   * Returns the first index of the chunk with each number. Chunks are numbered row by row through
   * the largest size that the dataset may grow to, with a mode that has no limit running slowest.
   */
  private LongFunction<long[]> numbering() {
    int slowest = Math.max(0, ArrayUtils.indexOf(space.limits(), Hdf5Fields.NONE));
    long[] counts = counts(space.limits());
    long[] steps = Dims.steps(counts, Dims.modesFirst(new int[] {slowest}, counts.length));
    counts[slowest] = Long.MAX_VALUE;
    return number -> eachMode(n -> number / steps[n] % counts[n] * lengths[n]);
  }

  private long[] counts(long[] dims) {
    return eachMode(n -> (dims[n] - 1) / lengths[n] + 1);
  }

  private long[] eachMode(IntToLongFunction value) {
    long[] values = new long[space.dims().length];
    Arrays.setAll(values, value);
    return values;
  }

  private void addKey(Hdf5Fields key, long address) {
    long size = key.u32();
    int skipped = (int) key.u32();
    add(eachMode(n -> key.number(8)), address, size, skipped);
  }

  /** Reads an address, and then a size and a mask if there are filters. */
  private void addEntry(Hdf5Fields entry, long[] start) {
    long address = entry.address();
    boolean filtered = entry.remaining() > 0;
    long size = filtered ? entry.number(entry.remaining() - 4) : bytes;
    if (address != Hdf5Fields.NONE) {
      add(start, address, size, filtered ? (int) entry.u32() : 0);
    }
  }

  private void add(long[] start, long address, long size, int skipped) {
    boolean edge = false;
    for (int n = 0; n < start.length; n++) {
      Flaw.unless(start[n] >= 0 && start[n] % lengths[n] == 0, "a chunk is out of place");
      edge |= start[n] + lengths[n] > space.dims()[n];
    }
    if (Dims.isInside(space.dims(), start)) { // Or else the dataset has not grown so far.
      Chunk chunk =
          new Chunk(start, address, size, edge && (flags & PLAIN_EDGES) != 0 ? -1 : skipped);
      Chunk twin = written.put(Dims.position(space.dims(), start), chunk);
      Flaw.unless(twin == null, "a chunk is listed twice");
    }
  }

  /** Hands over the entries of all chunks with their row-major positions, from several threads. */
  void copy(List<Filter> filters, ObjLongConsumer<ByteBuffer> sink) {
    List<Chunk> all = List.copyOf(written.values());
    int parts = Cores.parts(Runtime.getRuntime().maxMemory() / 8 / bytes, 8.0 * bytes * all.size());
    try (Progress progress = Progress.of("Reading", all.size() / parts)) {
      Cores.split(
          parts,
          all.size(),
          (part, item) -> {
            scatter(decode(all.get((int) item), filters), all.get((int) item).start, sink);
            if (part == 0) {
              progress.step();
            }
          });
    }
  }

  /**
   * Undoes a chunk's filters from the last to the first. Between two, it may be a little longer.
   */
  private ByteBuffer decode(Chunk chunk, List<Filter> filters) {
    byte[] data = file.bytes(chunk.address, chunk.bytes);
    for (int i = filters.size() - 1; i >= 0; i--) {
      data =
          (chunk.skipped >> i & 1) == 0
              ? filters.get(i).undo(data, bytes + bytes / 2 + 4096)
              : data;
    }
    Flaw.unless(data.length == bytes, "a chunk has the wrong size");
    return ByteBuffer.wrap(data);
  }

  /** Puts a chunk in its place, in runs that are as long as it allows. */
  private void scatter(ByteBuffer chunk, long[] start, ObjLongConsumer<ByteBuffer> sink) {
    long[] dims = space.dims();
    long[] inside = eachMode(n -> Math.min(lengths[n], dims[n] - start[n]));
    long run = inside[dims.length - 1];
    for (int n = dims.length - 1; n > 0 && lengths[n] == dims[n]; n--) {
      run *= inside[n - 1];
    }
    long first = Dims.position(dims, start);
    for (long done = 0, size = Dims.size(inside); done < size; done += run) {
      long[] index = Dims.index(inside, done);
      int from = (int) Dims.position(lengths, index) * entryBytes;
      sink.accept(chunk.slice(from, (int) run * entryBytes), first + Dims.position(dims, index));
    }
  }
}
