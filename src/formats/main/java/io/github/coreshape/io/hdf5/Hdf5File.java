package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.io.function.Uncheck;

/** An open file: its superblock, the bytes at an address, and its global heap. */
final class Hdf5File {
  private static final ByteBuffer SIGNATURE =
      StandardCharsets.ISO_8859_1.encode("\u0089HDF\r\n\u001a\n").asReadOnlyBuffer();

  /** No header of a structure is longer, without the lists that may follow it. */
  private static final int HEAD_BYTES = 256;

  final Path path;
  final int addressBytes;
  final int lengthBytes;

  /** Where the superblock is. Addresses count from there. */
  final long base;

  final long root;

  private final FileChannel channel;
  private final long size;
  private final Map<Long, Map<Long, Hdf5Fields>> collections = new HashMap<>();

  Hdf5File(Path path, FileChannel channel) throws IOException {
    this.path = path;
    this.channel = channel;
    base = superblock(channel);
    size = channel.size() - base;
    Flaw.unless(size >= HEAD_BYTES / 2, "it is truncated");
    Hdf5Fields block = head(0).skip(SIGNATURE.limit());
    int version = block.version(3, "superblock");
    addressBytes = block.skip(version < 2 ? 4 : 0).u8();
    lengthBytes = block.u8();
    if (!Set.of(2, 4, 8).containsAll(List.of(addressBytes, lengthBytes))) {
      throw Flaw.unsupported("addresses or lengths of other than 2, 4 or 8 bytes");
    }
    long statedBase = block.skip(version < 2 ? 9 + 4L * version : 1).address();
    long end = block.skip(addressBytes).address();
    if (version < 2 && block.address() != Hdf5Fields.NONE) {
      throw Flaw.unsupported("a driver that spreads it over several files");
    }
    root = block.skip(version < 2 ? lengthBytes : 0).address();
    if (version >= 2) {
      block.checked();
    }
    Flaw.unless(end - statedBase <= size, "it is truncated");
  }

  /** Returns where the superblock is, at 0 or after 512, 1024, ... bytes of the user's, or NONE. */
  static long superblock(FileChannel channel) throws IOException {
    for (long at = 0; at + SIGNATURE.limit() <= channel.size(); at = Math.max(512, 2 * at)) {
      if (Source.piece(channel, at, SIGNATURE.limit()).equals(SIGNATURE)) {
        return at;
      }
    }
    return Hdf5Fields.NONE;
  }

  /** Returns the start of a structure whose length is not known yet. */
  Hdf5Fields head(long address) {
    return at(address, Math.min(HEAD_BYTES, size - address));
  }

  Hdf5Fields at(long address, long length) {
    return new Hdf5Fields(this, address, ByteBuffer.wrap(bytes(address, length)));
  }

  void checkInside(long address, long length) {
    Flaw.unless(
        address >= 0 && length >= 0 && length <= size - address, "an address lies outside it");
  }

  byte[] bytes(long address, long length) {
    checkInside(address, length);
    return Uncheck.get(() -> Source.piece(channel, base + address, length).array());
  }

  /** Reads an entry of variable length, which points into the global heap. */
  Hdf5Fields pointedTo(Hdf5Fields entry) {
    if (entry.u32() == 0) {
      return entry.take(0);
    }
    Hdf5Fields found =
        collections.computeIfAbsent(entry.address(), this::collection).get(entry.u32());
    Flaw.unless(found != null, "the global heap lacks an object");
    return Objects.requireNonNull(found).again();
  }

  private Map<Long, Hdf5Fields> collection(long address) {
    int headBytes = 8 + lengthBytes;
    Hdf5Fields all = at(address, head(address).expect("GCOL").skip(4).length());
    all.skip(headBytes + (-headBytes & 7));
    Map<Long, Hdf5Fields> objects = new HashMap<>();
    for (long index; all.remaining() >= 16 && (index = all.u16()) != 0; ) {
      long length = all.skip(6).length();
      objects.put(index, all.skip(-headBytes & 7).take(length));
      all.skip(-length & 7);
    }
    return objects;
  }
}
