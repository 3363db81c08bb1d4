package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;

/**
 * Where an object with many links or attributes keeps them. The heap is a table of blocks, whose
 * size doubles from the third row on. Blocks above a certain size are such tables again.
 */
final class FractalHeap {
  private final Hdf5File file;
  private final boolean checksums;
  private final long hugeIndex;
  private final int columns;
  private final long firstBlockBytes;
  private final long mostDirectBytes;
  private final int offsetBytes;
  private final int lengthBytes;
  private final long root;
  private final int rootRows;
  private final Map<Long, Hdf5Fields> blocks = new HashMap<>();
  private final Map<Long, Hdf5Fields> huge = new HashMap<>();

  FractalHeap(Hdf5File file, long address) {
    this.file = file;
    Hdf5Fields header = file.head(address).expect("FRHP").skip(3);
    if (header.u16() != 0) {
      throw Flaw.unsupported("a compressed list of links");
    }
    checksums = (header.u8() & 2) != 0;
    long mostManagedBytes = header.u32();
    hugeIndex = header.skip(file.lengthBytes).address();
    columns = header.skip(9L * file.lengthBytes + file.addressBytes).u16();
    firstBlockBytes = header.length();
    mostDirectBytes = header.length();
    offsetBytes = (header.u16() + 7) / 8;
    lengthBytes =
        Math.min(Hdf5Fields.widthOf(mostDirectBytes - 1), Hdf5Fields.widthOf(mostManagedBytes));
    root = header.skip(2).address();
    rootRows = header.u16();
    header.checked();
  }

  Hdf5Fields object(Hdf5Fields id) {
    int flags = id.u8();
    return switch (flags >> 4) {
      case 0 -> {
        long offset = id.number(offsetBytes);
        yield find(root, rootRows, firstBlockBytes, offset).take(id.number(lengthBytes));
      }
      case 1 -> huge(id);
      case 2 -> id.take((flags & 15) + 1L);
      default -> throw Flaw.damage("a heap has an object of no known kind");
    };
  }

  /** Returns the heap from an offset in a block on. A block of no rows holds objects itself. */
  private Hdf5Fields find(long address, int rows, long blockBytes, long offset) {
    int prefix = 5 + file.addressBytes + offsetBytes;
    if (rows == 0) {
      return blocks
          .computeIfAbsent(address, at -> direct(at, blockBytes, prefix))
          .again()
          .skip(offset);
    }
    long rowBytes = firstBlockBytes * columns;
    int row = offset < rowBytes ? 0 : Hdf5Fields.log2(offset / rowBytes) + 1;
    long size = firstBlockBytes << Math.max(0, row - 1);
    long inRow = offset - (row == 0 ? 0 : size * columns);
    int childRows = size <= mostDirectBytes ? 0 : Hdf5Fields.log2(size / rowBytes) + 1;
    Flaw.unless(row < rows && childRows >= 0 && childRows < rows, "a heap lacks an object");
    long length = prefix + (long) rows * columns * file.addressBytes + 4;
    Hdf5Fields table = blocks.computeIfAbsent(address, at -> file.at(at, length).whole()).again();
    table
        .expect("FHIB")
        .skip(prefix - 4 + ((long) row * columns + inRow / size) * file.addressBytes);
    return find(table.address(), childRows, size, inRow % size);
  }

  /** Reads a block, whose checksum is taken with its own place at zero. */
  private Hdf5Fields direct(long address, long length, int prefix) {
    ByteBuffer bytes = ByteBuffer.wrap(file.bytes(address, length)).order(ByteOrder.LITTLE_ENDIAN);
    if (checksums) {
      int stated = bytes.getInt(prefix);
      int found = Lookup3.hash(bytes.putInt(prefix, 0), bytes.limit());
      Flaw.unless(stated == found, "the checksum of a heap is wrong");
    }
    return new Hdf5Fields(file, address, bytes).expect("FHDB");
  }

  /** Reads an object outside the blocks. Its ID is its place or, if that is too long, a key. */
  private Hdf5Fields huge(Hdf5Fields id) {
    int placeBytes = file.addressBytes + file.lengthBytes;
    if (id.remaining() < placeBytes) {
      if (huge.isEmpty()) {
        BTrees.version2(file, hugeIndex).forEach(at -> huge.put(at.skip(placeBytes).length(), at));
      }
      id = huge.getOrDefault(id.number(Math.min(Long.BYTES, id.remaining())), id.take(0)).again();
    }
    return file.at(id.address(), id.length());
  }
}
