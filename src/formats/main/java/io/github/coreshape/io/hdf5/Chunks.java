package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/** The chunks of a dataset that were written, from whichever of the six indices it has. */
final class Chunks {
  /**
   * One chunk.
   *
   * @param place how many chunks lie before it along each mode
   * @param skipped a bit for each filter that was not applied to it
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Chunk(long[] place, long address, long bytes, int skipped) {}

  /** The mode lengths of a chunk. */
  final long[] lengths;

  /** The size of a chunk once it is decoded. */
  final int bytes;

  /** How many chunks the dataset has room for. */
  final long room;

  final List<Chunk> written = new ArrayList<>();

  private final Hdf5File file;
  private final Dataspace space;
  private final Set<Long> seen = new HashSet<>();
  private boolean plainEdges;

  private Chunks(Hdf5Fields layout, int width, Dataspace space, int entryBytes) {
    file = layout.file;
    this.space = space;
    lengths = new long[space.dims().length];
    Arrays.setAll(lengths, n -> layout.number(width));
    Flaw.unless(Arrays.stream(lengths).allMatch(length -> length > 0), "its chunks are empty");
    Flaw.unless(layout.number(width) == entryBytes, "its chunks do not fit its type");
    long size = Arrays.stream(lengths).reduce(entryBytes, Math::multiplyExact);
    if (size > Filters.MOST_CHUNK_BYTES) {
      throw Flaw.unsupported("chunks of more than 1 GiB");
    }
    bytes = (int) size;
    room = Arrays.stream(counts(space.dims())).reduce(1, Math::multiplyExact);
  }

  /** Reads the index of layouts up to version 3, which is a B-tree of version 1. */
  static Chunks old(Hdf5Fields layout, long tree, Dataspace space, int entryBytes) {
    Chunks chunks = new Chunks(layout, 4, space, entryBytes);
    if (tree != Hdf5Fields.NONE) {
      BTrees.version1(layout.file, tree, 16 + 8 * chunks.lengths.length, chunks::addKey);
    }
    return chunks;
  }

  /** Reads the index that a layout of version 4 or 5 names. */
  static Chunks indexed(Hdf5Fields layout, Dataspace space, int entryBytes) {
    int flags = layout.u8();
    Flaw.unless(layout.u8() == space.dims().length + 1, "its chunks do not fit its modes");
    Chunks chunks = new Chunks(layout, layout.u8(), space, entryBytes);
    chunks.plainEdges = (flags & 1) != 0;
    chunks.readIndex(layout, (flags & 2) != 0);
    return chunks;
  }

  private void readIndex(Hdf5Fields layout, boolean filteredSingle) {
    int kind = layout.u8();
    if (kind < 1 || kind > 5) {
      throw Flaw.unsupported("the chunk index number " + kind);
    }
    long size = kind == 1 && filteredSingle ? layout.length() : bytes;
    int skipped = kind == 1 && filteredSingle ? (int) layout.u32() : 0;
    long address = layout.skip(new int[] {0, 0, 1, 5, 6}[kind - 1]).address();
    if (address == Hdf5Fields.NONE) {
      return;
    }
    LongFunction<long[]> places = numbering();
    ChunkArrays.Visitor entries =
        (entry, number) -> addEntry(entry, 0, rest -> places.apply(number));
    switch (kind) {
      case 1 -> add(new long[lengths.length], address, size, skipped);
      case 2 -> {
        long count = Arrays.stream(counts(space.limits())).reduce(1, Math::multiplyExact);
        file.checkInside(address, Math.multiplyExact(count, bytes));
        for (long number = 0; number < count; number++) {
          add(places.apply(number), address + number * bytes, bytes, 0);
        }
      }
      case 3 -> ChunkArrays.fixed(file, address, entries);
      case 4 -> ChunkArrays.extensible(file, address, entries);
      default ->
          BTrees.version2(file, address, entry -> addEntry(entry, 8 * lengths.length, this::place));
    }
  }

  /**
   * Returns the place of the chunk with each number. Chunks are numbered row by row through the
   * largest size that the dataset may grow to, with a mode that has no limit running slowest.
   */
  private LongFunction<long[]> numbering() {
    long[] counts = counts(space.limits());
    int slowest =
        IntStream.range(0, counts.length)
            .filter(n -> space.limits()[n] == Hdf5Fields.NONE)
            .findFirst()
            .orElse(0);
    return number -> {
      long[] place = new long[counts.length];
      for (int n = counts.length - 1; n >= 0; n--) {
        if (n != slowest) {
          place[n] = number % counts[n];
          number /= counts[n];
        }
      }
      place[slowest] = number;
      return place;
    };
  }

  private long[] counts(long[] dims) {
    return IntStream.range(0, dims.length).mapToLong(n -> (dims[n] - 1) / lengths[n] + 1).toArray();
  }

  private long[] place(Hdf5Fields numbers) {
    long[] place = new long[lengths.length];
    Arrays.setAll(place, n -> numbers.number(8));
    return place;
  }

  private void addKey(Hdf5Fields key, long address) {
    long size = key.u32();
    int skipped = (int) key.u32();
    long[] place = place(key);
    for (int n = 0; n < place.length; n++) {
      Flaw.unless(place[n] % lengths[n] == 0, "a chunk is out of place");
      place[n] /= lengths[n];
    }
    add(place, address, size, skipped);
  }

  /** Reads an address, then a size and a mask if there are filters, then {@code tail} bytes. */
  private void addEntry(Hdf5Fields entry, int tail, Function<Hdf5Fields, long[]> place) {
    long address = entry.address();
    boolean filtered = entry.remaining() > tail;
    long size = filtered ? entry.number(entry.remaining() - tail - 4) : bytes;
    int skipped = filtered ? (int) entry.u32() : 0;
    if (address != Hdf5Fields.NONE) {
      add(place.apply(entry), address, size, skipped);
    }
  }

  private void add(long[] place, long address, long size, int skipped) {
    long number = 0;
    boolean edge = false;
    for (int n = 0; n < place.length; n++) {
      long count = (space.dims()[n] - 1) / lengths[n] + 1;
      Flaw.unless(place[n] >= 0, "a chunk is out of place");
      if (place[n] >= count) {
        return; // It lies in room that the dataset has not grown into.
      }
      number = number * count + place[n];
      edge |= (place[n] + 1) * lengths[n] > space.dims()[n];
    }
    Flaw.unless(seen.add(number), "a chunk is listed twice");
    written.add(new Chunk(place, address, size, edge && plainEdges ? -1 : skipped));
  }
}
