package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import java.nio.ByteBuffer;
import java.util.function.ObjLongConsumer;

/**
 * The two chunk indices that are arrays: the fixed one, and the extensible one of a dataset with
 * one unlimited mode. Both cut long blocks of entries into pages, which exist only once they are
 * used.
 *
 * @param visitor takes each entry with its number
 */
record ChunkArrays(
    Hdf5File file, int entryBytes, int pageBits, ObjLongConsumer<Hdf5Fields> visitor) {
  ChunkArrays {
    Flaw.unless(entryBytes > 0 && pageBits < 32, "a chunk index has impossible sizes");
  }

  static void fixed(Hdf5File file, long address, ObjLongConsumer<Hdf5Fields> visitor) {
    Hdf5Fields header = file.head(address).expect("FAHD").skip(2);
    ChunkArrays array = new ChunkArrays(file, header.u8(), header.u8(), visitor);
    long count = header.length();
    long block = header.address();
    header.checked();
    long bitmap = (array.pages(count) + 7) / 8;
    if (block != Hdf5Fields.NONE && bitmap == 0) {
      array.visit(array.block(block, "FADB", count * array.entryBytes), 0);
    } else if (block != Hdf5Fields.NONE) {
      Hdf5Fields body = array.block(block, "FADB", bitmap);
      array.visitPages(body.here() + bitmap + 4, body.buffer(bitmap), 0, 0, count);
    }
  }

  static void extensible(Hdf5File file, long address, ObjLongConsumer<Hdf5Fields> visitor) {
    Hdf5Fields header = file.head(address).expect("EAHD").skip(2);
    int entryBytes = header.u8();
    int bits = header.u8();
    long first = header.u8();
    long leastEntries = header.u8();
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
        array.block(index, "EAIB", first * entryBytes + addresses * file.addressBytes);
    array.visit(body.take(first * entryBytes), 0);
    int offsetBytes = (bits + 7) / 8;
    for (int level = 0; level < levels; level++) {
      long blocks = 1L << (level / 2);
      long entries = leastEntries << ((level + 1) / 2);
      long bitmap = level < direct ? 0 : blocks * ((array.pages(entries) + 7) / 8);
      long bytes = bitmap + blocks * file.addressBytes;
      long secondary = level < direct ? Hdf5Fields.NONE : body.address();
      if (level < direct || secondary != Hdf5Fields.NONE) {
        Hdf5Fields list =
            level < direct
                ? body.take(bytes)
                : array.block(secondary, "EASB", offsetBytes + bytes).skip(offsetBytes);
        array.visitBlocks(list.buffer(bitmap), list, offsetBytes, first, entries);
      }
      first += blocks * entries;
    }
  }

  /** Visits the data blocks of a level, each with so many entries. */
  private void visitBlocks(
      ByteBuffer used, Hdf5Fields list, int offsetBytes, long first, long entries) {
    long pages = pages(entries);
    for (long i = 0; list.remaining() > 0; i++, first += entries) {
      long address = list.address();
      if (address != Hdf5Fields.NONE && pages == 0) {
        visit(block(address, "EADB", offsetBytes + entries * entryBytes).skip(offsetBytes), first);
      } else if (address != Hdf5Fields.NONE) {
        visitPages(address + prefix() + offsetBytes + 4, used, i * pages, first, entries);
      }
    }
  }

  private long pages(long entries) {
    return entries > 1L << pageBits ? ((entries - 1) >> pageBits) + 1 : 0;
  }

  /** Returns the size of a block's signature, version and client, and its header's address. */
  private int prefix() {
    return 6 + file.addressBytes;
  }

  private Hdf5Fields block(long address, String signature, long length) {
    return file.at(address, prefix() + length + 4).whole().expect(signature).skip(prefix() - 4L);
  }

  /** Visits the pages whose bits are set in {@code used}, from {@code bit} on. */
  private void visitPages(long address, ByteBuffer used, long bit, long first, long count) {
    for (long done = 0; done < count; done += 1L << pageBits, bit++) {
      long bytes = Math.min(1L << pageBits, count - done) * entryBytes + 4;
      if ((used.get(Math.toIntExact(bit / 8)) & (0x80 >> (bit % 8))) != 0) {
        visit(file.at(address, bytes).whole(), first + done);
      }
      address += bytes;
    }
  }

  private void visit(Hdf5Fields entries, long first) {
    for (Hdf5Fields entry : entries.split(entryBytes)) {
      visitor.accept(entry, first++);
    }
  }
}
