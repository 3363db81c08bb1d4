package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.hdf5.ObjectHeader.MessageType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What a name in a group stands for. */
sealed interface Link {
  record Hard(long address) implements Link {}

  record Soft(String path) implements Link {}

  record External() implements Link {}

  /** Returns the links of a group by name, or none for any other object. */
  static Map<String, Link> of(ObjectHeader group) {
    Map<String, Link> links = new TreeMap<>();
    for (Hdf5Fields message : group.listed(MessageType.LINK)) {
      message.version(1, "links");
      int flags = message.u8();
      int kind = (flags & 8) == 0 ? 0 : message.u8();
      message.skip(((flags & 4) == 0 ? 0 : 8) + ((flags & 16) == 0 ? 0 : 1));
      links.put(
          message.text(message.number(1 << (flags & 3))),
          switch (kind) {
            case 0 -> new Hard(message.address());
            case 1 -> new Soft(message.text(message.u16()));
            default -> new External();
          });
    }
    for (Hdf5Fields table : group.all(MessageType.SYMBOL_TABLE)) {
      addSymbols(group.file, table.address(), table.address(), links);
    }
    return links;
  }

  /** Reads the older form of a group: a B-tree of lists of symbols, with the names in a heap. */
  private static void addSymbols(Hdf5File file, long tree, long heap, Map<String, Link> links) {
    Hdf5Fields header = file.head(heap).expect("HEAP").skip(4);
    long length = header.length();
    Hdf5Fields names = file.at(header.skip(file.lengthBytes).address(), length);
    List<Long> nodes = new ArrayList<>();
    BTrees.version1(file, tree, file.lengthBytes, (key, node) -> nodes.add(node));
    int width = file.lengthBytes + file.addressBytes + 24;
    for (long node : nodes) {
      long count = file.head(node).expect("SNOD").skip(2).u16();
      for (Hdf5Fields symbol : file.at(node + 8, count * width).split(width)) {
        String name = textAt(names, symbol.length());
        Link hard = new Hard(symbol.address());
        links.put(name, symbol.u32() == 2 ? new Soft(textAt(names, symbol.skip(4).u32())) : hard);
      }
    }
  }

  private static String textAt(Hdf5Fields heap, long offset) {
    Hdf5Fields rest = heap.again().skip(offset);
    return rest.text(rest.remaining());
  }
}
