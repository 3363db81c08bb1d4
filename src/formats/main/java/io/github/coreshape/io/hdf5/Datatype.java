package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.array.Attribute;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the entries of a dataset or an attribute are.
 *
 * @param number the type of integers and IEEE numbers that fill their bytes; null for long doubles,
 *     bfloat16, integers of 12 bits and all other entries
 */
record Datatype(Kind kind, int bytes, @Nullable ElementType number, ByteOrder order) {
  enum Kind {
    /** Integers and floats, and enums of them such as h5py's bool. */
    REAL,
    COMPLEX,
    TEXT,
    VARIABLE_TEXT,
    REFERENCE,
    /** Lists of references, of which only the first counts. */
    REFERENCES,
    OTHER
  }

  private static final int ENUM = 8;

  /** The bits of the exponent in each width of IEEE number. */
  private static final Map<Integer, Integer> EXPONENTS = Map.of(16, 5, 32, 8, 64, 11);

  static Datatype of(Hdf5Fields message) {
    if ((message.again().u8() & 15) == ENUM) {
      message = message.skip(8).take(message.remaining());
    }
    int first = message.u8();
    int flags = (int) message.number(3);
    int bytes = Math.toIntExact(message.u32());
    Flaw.unless(bytes > 0, "a type has no size");
    ElementType number =
        switch (first & 15) {
          case 0 -> integer(message, Byte.SIZE * bytes, (flags & 8) != 0);
          case 1 -> ieee(message, Byte.SIZE * bytes, flags);
          case 4 -> integer(message, Byte.SIZE * bytes, false);
          default -> null;
        };
    Kind kind =
        switch (first & 15) {
          case 0, 1, 4 -> Kind.REAL;
          case 3 -> Kind.TEXT;
          case 6 ->
              (flags & 0xffff) == 2 && message.text(message.remaining()).matches("r|real")
                  ? Kind.COMPLEX
                  : Kind.OTHER;
          case 7 -> (flags & 15) == 0 ? Kind.REFERENCE : Kind.OTHER;
          case 9 -> {
            Kind sequence = (message.u8() & 15) == 7 ? Kind.REFERENCES : Kind.OTHER;
            yield (flags & 15) == 1 ? Kind.VARIABLE_TEXT : sequence;
          }
          case 11 -> Kind.COMPLEX;
          default -> Kind.OTHER;
        };
    return new Datatype(
        kind, bytes, number, (flags & 1) == 0 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
  }

  private static @Nullable ElementType integer(Hdf5Fields properties, int bits, boolean signed) {
    return properties.u16() == 0 && properties.u16() == bits && Set.of(8, 16, 32, 64).contains(bits)
        ? ElementType.valueOf((signed ? "INT" : "UINT") + bits)
        : null;
  }

  private static @Nullable ElementType ieee(Hdf5Fields properties, int bits, int flags) {
    int exponent = EXPONENTS.getOrDefault(bits, 0);
    int fraction = bits - 1 - exponent;
    boolean standard =
        exponent > 0
            && (flags & 0xff70) == ((bits - 1) << 8 | 0x20) // The sign first, and a hidden 1.
            && properties.u16() == 0
            && properties.u16() == bits
            && properties.u8() == fraction
            && properties.u8() == exponent
            && properties.u8() == 0
            && properties.u8() == fraction
            && properties.u32() == (1 << (exponent - 1)) - 1;
    return standard ? ElementType.valueOf("FLOAT" + bits) : null;
  }

  boolean isNumeric() {
    return kind == Kind.REAL || kind == Kind.COMPLEX;
  }

  /** Returns the type of real entries, and refuses any others. */
  ElementType real() {
    if (number == null) {
      throw kind == Kind.COMPLEX
          ? Flaw.complexNumbers()
          : Flaw.unsupported("a number type of its own");
    }
    return number;
  }

  /** Reads entries of this type. References become the addresses that they point to. */
  Attribute decode(Hdf5Fields entries) {
    if (number != null) {
      ByteBuffer numbers = entries.buffer(entries.remaining()).order(order);
      return new Attribute(List.of(), RawArray.decode(numbers, number));
    }
    Stream<Hdf5Fields> each = entries.split(bytes).stream();
    if (kind == Kind.VARIABLE_TEXT || kind == Kind.REFERENCES) {
      each = each.map(entries.file()::pointedTo);
    }
    return switch (kind) {
      case TEXT, VARIABLE_TEXT -> new Attribute(each.map(this::text).toList(), new double[0]);
      case REFERENCE, REFERENCES ->
          new Attribute(List.of(), each.mapToDouble(Datatype::target).toArray());
      default -> Attribute.NONE;
    };
  }

  private String text(Hdf5Fields entry) {
    String text = entry.text(entry.remaining());
    return kind == Kind.TEXT ? text.stripTrailing() : text;
  }

  private static double target(Hdf5Fields reference) {
    return (double) (reference.remaining() == 0 ? Hdf5Fields.NONE : reference.address());
  }
}
