package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.array.Attribute;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.hdf5.Datatype.Kind;
import io.github.coreshape.io.hdf5.ObjectHeader.MessageType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Entries that are few enough for the Java heap: an attribute, or labels. */
record Hdf5Values(Datatype type, Hdf5Fields entries) {
  /** Returns an object's attributes by name. */
  static Map<String, Hdf5Values> attributesOf(ObjectHeader header) {
    Map<String, Hdf5Values> attributes = new HashMap<>();
    for (Hdf5Fields message : header.listed(MessageType.ATTRIBUTE)) {
      int version = message.version(3, "attributes");
      int shared = message.u8() & (version == 1 ? 0 : 3);
      int[] lengths = {message.u16(), message.u16(), message.u16()};
      message.skip(version == 3 ? 1 : 0);
      List<Hdf5Fields> parts = new ArrayList<>();
      for (int length : lengths) {
        parts.add(message.take(length));
        message.skip(version == 1 ? -length & 7 : 0);
      }
      Datatype type = Datatype.of(part(parts.get(1), (shared & 1) != 0, MessageType.DATATYPE));
      Dataspace space = Dataspace.of(part(parts.get(2), (shared & 2) != 0, MessageType.DATASPACE));
      Hdf5Fields data = message.take(Math.multiplyExact(space.size(), type.bytes()));
      attributes.put(parts.get(0).text(lengths[0]), new Hdf5Values(type, data));
    }
    return attributes;
  }

  private static Hdf5Fields part(Hdf5Fields stored, boolean shared, MessageType type) {
    return shared ? ObjectHeader.shared(stored, type) : stored;
  }

  static Map<String, Attribute> plain(Map<String, Hdf5Values> attributes) {
    Map<String, Attribute> plain = new HashMap<>();
    attributes.forEach((name, values) -> plain.put(name, values.toAttribute()));
    return plain;
  }

  private Attribute toAttribute() {
    return type.number() == null
        ? new Attribute(String.join(" ", texts()))
        : new Attribute(
            RawArray.decode(
                entries.again().buffer(entries.remaining()).order(type.order()), type.number()));
  }

  List<String> texts() {
    return switch (type.kind()) {
      case TEXT -> each(entry -> entry.text(type.bytes()).stripTrailing());
      case VARIABLE_TEXT ->
          each(
              entry -> {
                Hdf5Fields text = entry.file.pointedTo(entry);
                return text.text(text.remaining());
              });
      default -> List.of();
    };
  }

  /** Returns the object that each entry points to. Of a sequence of them, the first counts. */
  List<Long> references() {
    if (type.kind() != Kind.REFERENCE && type.kind() != Kind.SEQUENCE) {
      return List.of();
    }
    return each(
        entry -> {
          Hdf5Fields first = type.kind() == Kind.SEQUENCE ? entry.file.pointedTo(entry) : entry;
          return first.remaining() == 0 ? Hdf5Fields.NONE : first.address();
        });
  }

  private <T> List<T> each(Function<Hdf5Fields, T> parser) {
    List<T> all = new ArrayList<>();
    for (Hdf5Fields rest = entries.again(); rest.remaining() > 0; ) {
      all.add(parser.apply(rest.take(type.bytes())));
    }
    return all;
  }
}
