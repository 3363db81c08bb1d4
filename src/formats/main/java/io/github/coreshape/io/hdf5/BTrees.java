package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ObjLongConsumer;

/** Walks over all records of the two kinds of B-tree, which index groups, attributes and chunks. */
final class BTrees {
  /** The signature, version, type and checksum of a node of version 2. */
  private static final int NODE_OVERHEAD = 10;

  private record Node(long address, int depth, long records) {}

  private BTrees() {}

  /** Visits each child of a leaf in a tree of version 1, with the key before it. */
  static void version1(
      Hdf5File file, long root, int keyBytes, ObjLongConsumer<Hdf5Fields> visitor) {
    Set<Long> seen = new HashSet<>();
    for (Deque<Long> nodes = new ArrayDeque<>(List.of(root)); !nodes.isEmpty(); ) {
      Hdf5Fields head = file.head(nodes.remove()).expect("TREE").skip(1);
      boolean leaf = head.u8() == 0;
      long bytes = (long) head.u16() * (keyBytes + file.addressBytes);
      long start = head.skip(2L * file.addressBytes).here();
      for (Hdf5Fields entry : file.at(start, bytes).split(keyBytes + file.addressBytes)) {
        Hdf5Fields key = entry.take(keyBytes);
        long child = entry.address();
        Flaw.unless(seen.add(child), "a B-tree runs in a circle");
        if (leaf) {
          visitor.accept(key, child);
        } else {
          nodes.add(child);
        }
      }
    }
  }

  /** Returns the records of a tree of version 2. */
  static List<Hdf5Fields> version2(Hdf5File file, long address) {
    Hdf5Fields header = file.head(address).expect("BTHD").skip(2);
    long room = header.u32() - NODE_OVERHEAD;
    int recordBytes = header.u16();
    int depth = header.u16();
    Node root = new Node(header.skip(2).address(), depth, header.u16());
    header.skip(file.lengthBytes).checked();
    // A pointer to a child has its count of records, and the count of its whole subtree. The
    // widths of both follow from how many records would fit.
    long most = room / recordBytes;
    int countBytes = Hdf5Fields.widthOf(most);
    int[] pointerBytes = new int[depth + 1];
    for (int level = 1; level <= depth; level++) {
      pointerBytes[level] =
          file.addressBytes + countBytes + (level > 1 ? Hdf5Fields.widthOf(most) : 0);
      long inNode = (room - pointerBytes[level]) / (recordBytes + pointerBytes[level]);
      most = (inNode + 1) * most + inNode;
    }
    List<Hdf5Fields> records = new ArrayList<>();
    Set<Long> seen = new HashSet<>();
    Deque<Node> nodes = new ArrayDeque<>(List.of(root));
    while (root.address != Hdf5Fields.NONE && !nodes.isEmpty()) {
      Node node = nodes.remove();
      Flaw.unless(seen.add(node.address), "a B-tree runs in a circle");
      long bytes = node.records * recordBytes + (node.records + 1) * pointerBytes[node.depth];
      Hdf5Fields body = file.at(node.address, NODE_OVERHEAD + bytes).whole();
      body.expect(node.depth == 0 ? "BTLF" : "BTIN").skip(2);
      records.addAll(body.take(node.records * recordBytes).split(recordBytes));
      for (Hdf5Fields pointer : body.split(pointerBytes[node.depth])) {
        nodes.add(new Node(pointer.address(), node.depth - 1, pointer.number(countBytes)));
      }
    }
    return records;
  }
}
