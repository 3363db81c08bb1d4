package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The messages that describe a group or a dataset. */
final class ObjectHeader {
  /** The kinds of message that matter for reading. */
  enum MessageType {
    DATASPACE(1),
    LINK_INFO(2),
    DATATYPE(3),
    OLD_FILL_VALUE(4),
    FILL_VALUE(5),
    LINK(6),
    EXTERNAL_FILES(7),
    LAYOUT(8),
    FILTERS(11),
    ATTRIBUTE(12),
    CONTINUATION(16),
    SYMBOL_TABLE(17),
    ATTRIBUTE_INFO(21);

    private final int code;

    MessageType(int code) {
      this.code = code;
    }
  }

  /** The flag of a message whose body lies elsewhere. */
  static final int SHARED = 2;

  private record Message(int code, int flags, Hdf5Fields body) {}

  final Hdf5File file;
  final long address;
  private final List<Message> messages = new ArrayList<>();

  ObjectHeader(Hdf5File file, long address) {
    this.file = file;
    this.address = address;
    Hdf5Fields head = file.head(address);
    boolean old = head.again().u8() == 1;
    int flags = old ? 0 : head.expect("OHDR").skip(1).u8();
    Deque<Hdf5Fields> blocks = new ArrayDeque<>();
    if (old) {
      blocks.add(file.at(address + 16, head.skip(8).u32()));
    } else {
      int optional = ((flags & 32) == 0 ? 0 : 16) + ((flags & 16) == 0 ? 0 : 4);
      int width = 1 << (flags & 3);
      int prefix = 6 + optional + width;
      blocks.add(
          file.at(address, prefix + head.skip(optional).number(width) + 4).whole().skip(prefix));
    }
    int padding = old ? 3 : (flags & 4) == 0 ? 0 : 2;
    Set<Long> seen = new HashSet<>();
    while (!blocks.isEmpty()) {
      Hdf5Fields block = blocks.remove();
      while (block.remaining() >= (old ? 5 : 4) + padding) {
        int code = old ? block.u16() : block.u8();
        int length = block.u16();
        Message message = new Message(code, block.u8(), block.skip(padding).take(length));
        if (code == MessageType.CONTINUATION.code) {
          long next = message.body.address();
          Flaw.unless(seen.add(next), "an object header runs in a circle");
          Hdf5Fields more = file.at(next, message.body.length());
          blocks.add(old ? more : more.whole().expect("OCHK"));
        } else {
          messages.add(message);
        }
      }
    }
  }

  /** Returns the bodies of all messages of a type. */
  List<Hdf5Fields> all(MessageType type) {
    return messages.stream()
        .filter(message -> message.code == type.code)
        .map(m -> (m.flags & SHARED) == 0 ? m.body.again() : shared(m.body.again(), type))
        .toList();
  }

  @Nullable Hdf5Fields find(MessageType type) {
    return all(type).stream().findFirst().orElse(null);
  }

  Hdf5Fields get(MessageType type) {
    return all(type).stream().findFirst().orElseThrow(() -> Flaw.damage("a message is missing"));
  }

  /** Follows a pointer to a message in another header, such as that of a named type. */
  static Hdf5Fields shared(Hdf5Fields pointer, MessageType type) {
    int version = pointer.version(3, "shared messages");
    if (pointer.u8() == 1 && version == 3) {
      throw Flaw.unsupported("a table of shared messages");
    }
    long address = pointer.skip(version == 1 ? 6 + pointer.file.lengthBytes : 0).address();
    return new ObjectHeader(pointer.file, address)
        .messages.stream()
            .filter(message -> message.code == type.code && (message.flags & SHARED) == 0)
            .findFirst()
            .orElseThrow(() -> Flaw.damage("a shared message is missing"))
            .body;
  }

  /** Returns the messages of links or attributes, from the header itself or from their heap. */
  List<Hdf5Fields> listed(MessageType type) {
    boolean links = type == MessageType.LINK;
    List<Hdf5Fields> found = new ArrayList<>(all(type));
    Hdf5Fields info = find(links ? MessageType.LINK_INFO : MessageType.ATTRIBUTE_INFO);
    if (info != null) {
      boolean ordered = (info.skip(1).u8() & 1) != 0;
      long address = info.skip(!ordered ? 0 : links ? 8 : 2).address();
      if (address != Hdf5Fields.NONE) {
        FractalHeap heap = new FractalHeap(file, address);
        BTrees.version2(
            file,
            info.address(),
            entry -> {
              Hdf5Fields id = links ? entry.skip(4).take(entry.remaining()) : entry.take(8);
              if (!links && (entry.u8() & SHARED) != 0) {
                throw Flaw.unsupported("a table of shared messages");
              }
              found.add(heap.object(id));
            });
      }
    }
    return found;
  }
}
