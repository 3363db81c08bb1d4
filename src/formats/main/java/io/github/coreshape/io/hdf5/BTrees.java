package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/** Walks over all records of the two kinds of B-tree, which index groups, attributes and chunks. */
final class BTrees {
  private static final int MOST_DEPTH = 32;

  /** The signature, version, type and checksum of a node of version 2. */
  private static final int NODE_OVERHEAD = 10;

  private final Hdf5File file;
  private final Set<Long> seen = new HashSet<>();

  private BTrees(Hdf5File file) {
    this.file = file;
  }

  /** Visits each child of a leaf in a tree of version 1, with the key before it. */
  static void version1(
      Hdf5File file, long address, int keyBytes, ObjLongConsumer<Hdf5Fields> visitor) {
    new BTrees(file).node(address, MOST_DEPTH, keyBytes, visitor);
  }

  /** Visits each record of a tree of version 2. */
  static void version2(Hdf5File file, long address, Consumer<Hdf5Fields> visitor) {
    Hdf5Fields header = file.head(address).expect("BTHD").skip(2);
    long nodeBytes = header.u32();
    int recordBytes = header.u16();
    int depth = header.u16();
    long root = header.skip(2).address();
    int records = header.u16();
    header.skip(file.lengthBytes).checked();
    Flaw.unless(depth < MOST_DEPTH, "a B-tree is too deep");

    // A pointer to a child has its count of records, and the count of its whole subtree. The
    // widths of both follow from how many records would fit.
    long most = (nodeBytes - NODE_OVERHEAD) / recordBytes;
    int countBytes = Hdf5Fields.widthOf(most);
    int[] totalBytes = new int[depth + 1];
    for (int level = 1; level <= depth; level++) {
      int pointer = file.addressBytes + countBytes + totalBytes[level - 1];
      long inNode = (nodeBytes - NODE_OVERHEAD - pointer) / (recordBytes + pointer);
      most = (inNode + 1) * most + inNode;
      totalBytes[level] = Hdf5Fields.widthOf(most);
    }
    if (root != Hdf5Fields.NONE) {
      new Version2(file, recordBytes, countBytes, totalBytes, visitor)
          .node(root, depth, records, new HashSet<>());
    }
  }

  private void node(long address, int above, int keyBytes, ObjLongConsumer<Hdf5Fields> visitor) {
    Hdf5Fields head = file.head(address).expect("TREE").skip(1);
    int level = head.u8();
    long count = head.u16();
    Flaw.unless(level < above && seen.add(address), "a B-tree runs in a circle");
    Hdf5Fields entries =
        file.at(address + 8 + 2L * file.addressBytes, count * (keyBytes + file.addressBytes));
    for (int i = 0; i < count; i++) {
      Hdf5Fields key = entries.take(keyBytes);
      if (level == 0) {
        visitor.accept(key, entries.address());
      } else {
        node(entries.address(), level, keyBytes, visitor);
      }
    }
  }

  /** A tree of version 2, with the widths of its records and of its two counts. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Version2(
      Hdf5File file,
      int recordBytes,
      int countBytes,
      int[] totalBytes,
      Consumer<Hdf5Fields> visitor) {
    void node(long address, int depth, long count, Set<Long> seen) {
      Flaw.unless(seen.add(address), "a B-tree runs in a circle");
      long pointers =
          depth == 0 ? 0 : (count + 1) * (file.addressBytes + countBytes + totalBytes[depth - 1]);
      Hdf5Fields node = file.at(address, NODE_OVERHEAD + count * recordBytes + pointers).whole();
      node.expect(depth == 0 ? "BTLF" : "BTIN").skip(2);
      for (long i = 0; i < count; i++) {
        visitor.accept(node.take(recordBytes));
      }
      while (node.remaining() > 0) {
        node(node.address(), depth - 1, node.number(countBytes), seen);
        node.skip(totalBytes[depth - 1]);
      }
    }
  }
}
