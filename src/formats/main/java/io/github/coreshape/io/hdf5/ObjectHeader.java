package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.array.Attribute;
import io.github.coreshape.io.file.Flaw;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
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
  private static final int SHARED = 2;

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
  private static Hdf5Fields shared(Hdf5Fields pointer, MessageType type) {
    int version = pointer.version(3, "shared messages");
    if (pointer.u8() == 1 && version == 3) {
      throw Flaw.unsupported("a table of shared messages");
    }
    long address = pointer.skip(version == 1 ? 6 + pointer.file().lengthBytes : 0).address();
    return new ObjectHeader(pointer.file(), address)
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
    if (info == null) {
      return found;
    }
    int orderBytes = links ? 8 : 2;
    long heapAddress = info.skip((info.skip(1).u8() & 1) * (long) orderBytes).address();
    if (heapAddress != Hdf5Fields.NONE) {
      FractalHeap heap = new FractalHeap(file, heapAddress);
      for (Hdf5Fields entry : BTrees.version2(file, info.address())) {
        Hdf5Fields id = links ? entry.skip(4) : entry.take(8);
        if (!links && (entry.u8() & SHARED) != 0) {
          throw Flaw.unsupported("a table of shared messages");
        }
        found.add(heap.object(id));
      }
    }
    return found;
  }

  Map<String, Attribute> attributes() {
    Map<String, Attribute> attributes = new HashMap<>();
    for (Hdf5Fields message : listed(MessageType.ATTRIBUTE)) {
      int version = message.version(3, "attributes");
      int flags = message.u8() & (version == 1 ? 0 : 3);
      int[] lengths = {message.u16(), message.u16(), message.u16()};
      message.skip(version == 3 ? 1 : 0);
      Hdf5Fields[] parts = new Hdf5Fields[lengths.length]; // A name, a type and a dataspace.
      Arrays.setAll(parts, n -> message.take(lengths[n] + (version == 1 ? -lengths[n] & 7 : 0L)));
      Datatype type =
          Datatype.of((flags & 1) == 0 ? parts[1] : shared(parts[1], MessageType.DATATYPE));
      Dataspace space =
          Dataspace.of((flags & 2) == 0 ? parts[2] : shared(parts[2], MessageType.DATASPACE));
      Hdf5Fields entries = message.take(Math.multiplyExact(space.size(), type.bytes()));
      attributes.put(parts[0].text(lengths[0]), type.decode(entries));
    }
    return attributes;
  }
}
