package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/**
 * The two chunk indices that are arrays: the fixed one, and the extensible one of a dataset with
 * one unlimited mode. Both cut long blocks of entries into pages, which exist only once they are
 * used.
 */
final class ChunkArrays {
  interface Visitor {
    void visit(Hdf5Fields entry, long number);
  }

  private final Hdf5File file;
  private final int entryBytes;
  private final long pageEntries;
  private final Visitor visitor;
  private final Set<Long> seen = new HashSet<>();

  /** The signature, version and client of a block, and the address of its header. */
  private final int prefix;

  private ChunkArrays(Hdf5File file, int entryBytes, int pageBits, Visitor visitor) {
    Flaw.unless(entryBytes > 0 && pageBits < 32, "a chunk index has impossible sizes");
    this.file = file;
    this.entryBytes = entryBytes;
    this.visitor = visitor;
    pageEntries = 1L << pageBits;
    prefix = 6 + file.addressBytes;
  }

  static void fixed(Hdf5File file, long address, Visitor visitor) {
    Hdf5Fields header = file.head(address).expect("FAHD").skip(2);
    ChunkArrays array = new ChunkArrays(file, header.u8(), header.u8(), visitor);
    long count = header.length();
    long block = header.address();
    header.checked();
    if (block == Hdf5Fields.NONE) {
      return;
    }
    long pages = array.pages(count);
    long length = pages == 0 ? count * array.entryBytes : (pages + 7) / 8;
    Hdf5Fields body = array.block(block, "FADB", length);
    if (pages == 0) {
      array.visit(body, 0, count);
    } else {
      array.visitPages(block + array.prefix + length + 4, body.buffer(length), 0, 0, count);
    }
  }

  static void extensible(Hdf5File file, long address, Visitor visitor) {
    Hdf5Fields header = file.head(address).expect("EAHD").skip(2);
    int entryBytes = header.u8();
    int bits = header.u8();
    int inIndex = header.u8();
    int leastEntries = header.u8();
    int leastBlocks = header.u8();
    ChunkArrays array = new ChunkArrays(file, entryBytes, header.u8(), visitor);
    long index = header.skip(6L * file.lengthBytes).address();
    header.checked();
    if (index == Hdf5Fields.NONE) {
      return;
    }
    // The index block holds the first entries, the data blocks of the first levels, and then a
    // secondary block for each further level. Levels double the count and the size of data blocks
    // in turn.
    int levels = 1 + bits - Hdf5Fields.log2(leastEntries);
    int direct = 2 * Hdf5Fields.log2(leastBlocks);
    long addresses = 2L * (leastBlocks - 1) + levels - direct;
    Hdf5Fields body =
        array.block(index, "EAIB", (long) inIndex * entryBytes + addresses * file.addressBytes);
    array.visit(body, 0, inIndex);
    int offsetBytes = (bits + 7) / 8;
    long first = inIndex;
    for (int level = 0; level < levels; level++) {
      long blocks = 1L << (level / 2);
      long entries = (long) leastEntries << ((level + 1) / 2);
      long secondary = level < direct ? Hdf5Fields.NONE : body.address();
      if (level < direct) {
        array.visitLevel(body, ByteBuffer.allocate(0), offsetBytes, first, blocks, entries);
      } else if (secondary != Hdf5Fields.NONE) {
        long bitmap = blocks * ((array.pages(entries) + 7) / 8);
        Hdf5Fields list =
            array.block(secondary, "EASB", offsetBytes + bitmap + blocks * file.addressBytes);
        array.visitLevel(
            list, list.skip(offsetBytes).buffer(bitmap), offsetBytes, first, blocks, entries);
      }
      first += blocks * entries;
    }
  }

  private void visitLevel(
      Hdf5Fields addresses,
      ByteBuffer used,
      int offsetBytes,
      long first,
      long blocks,
      long entries) {
    long pages = pages(entries);
    for (long i = 0; i < blocks; i++) {
      long address = addresses.address();
      if (address != Hdf5Fields.NONE && pages == 0) {
        Hdf5Fields body = block(address, "EADB", offsetBytes + entries * entryBytes);
        visit(body.skip(offsetBytes), first + i * entries, entries);
      } else if (address != Hdf5Fields.NONE) {
        visitPages(
            address + prefix + offsetBytes + 4, used, i * pages, first + i * entries, entries);
      }
    }
  }

  private long pages(long entries) {
    return entries > pageEntries ? (entries - 1) / pageEntries + 1 : 0;
  }

  private Hdf5Fields block(long address, String signature, long length) {
    Flaw.unless(seen.add(address), "a chunk index lists a block twice");
    return file.at(address, prefix + length + 4).whole().expect(signature).skip(prefix - 4L);
  }

  /** Visits the pages whose bits are set in {@code used}, from bit {@code firstBit} on. */
  private void visitPages(long address, ByteBuffer used, long firstBit, long first, long count) {
    for (long page = 0; page * pageEntries < count; page++) {
      long bit = firstBit + page;
      if ((used.get(Math.toIntExact(bit / 8)) & (0x80 >> (bit % 8))) != 0) {
        long entries = Math.min(pageEntries, count - page * pageEntries);
        long start = address + page * (pageEntries * entryBytes + 4);
        visit(
            file.at(start, entries * entryBytes + 4).whole(), first + page * pageEntries, entries);
      }
    }
  }

  private void visit(Hdf5Fields entries, long first, long count) {
    for (long i = 0; i < count; i++) {
      visitor.visit(entries.take(entryBytes), first + i);
    }
  }
}
