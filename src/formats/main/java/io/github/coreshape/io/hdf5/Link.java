package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.hdf5.ObjectHeader.MessageType;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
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
    Set<Long> seen = new HashSet<>();
    BTrees.version1(
        file,
        tree,
        file.lengthBytes,
        (key, node) -> {
          Flaw.unless(seen.add(node), "a group lists its symbols twice");
          long count = file.head(node).expect("SNOD").skip(2).u16();
          Hdf5Fields symbols =
              file.at(node + 8, count * (file.lengthBytes + file.addressBytes + 24));
          while (symbols.remaining() > 0) {
            String name = textAt(names, symbols.length());
            long address = symbols.address();
            boolean soft = symbols.u32() == 2;
            Hdf5Fields scratch = symbols.skip(4).take(16);
            links.put(name, soft ? new Soft(textAt(names, scratch.u32())) : new Hard(address));
          }
        });
  }

  private static String textAt(Hdf5Fields heap, long offset) {
    Hdf5Fields rest = heap.again().skip(offset);
    return rest.text(rest.remaining());
  }
}
