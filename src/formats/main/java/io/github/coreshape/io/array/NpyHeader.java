package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Messages;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The start of an .npy file, in versions 1 to 3: a Python dictionary that describes the entries.
 *
 * @param descr NumPy's code for the type, such as {@code <f8}
 * @param bytes the length of the header, after which the entries start
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record NpyHeader(String descr, boolean fortranOrder, long[] dims, int bytes) {
  public static final String MAGIC = "\u0093NUMPY";

  private static final int MOST_BYTES = 1 << 20;
  private static final int ALIGNMENT = 64;
  private static final String STRUCTURED = "|V";
  private static final Pattern DESCR = field("descr", "(?:['\"]([^'\"]{1,40})['\"]|[\\[(])");
  private static final Pattern ORDER = field("fortran_order", "(True|False)");
  private static final Pattern SHAPE = field("shape", "\\(([\\d\\s,L]*+)\\)");

  private static Pattern field(String key, String value) {
    return Pattern.compile("['\"]" + key + "['\"]\\s*+:\\s*+" + value);
  }

  static NpyHeader read(InputStream in, Object file) throws IOException {
    String start = new String(next(in, 8), StandardCharsets.ISO_8859_1);
    if (!start.startsWith(MAGIC)) {
      throw new BadInputException("%s is no .npy array: save it with numpy.save.", file);
    }
    int version = start.charAt(6);
    if (version < 1 || version > 3) {
      throw new BadInputException(
          "%s is in version %d of the .npy format: save it in version 1, 2 or 3.", file, version);
    }
    int width = version == 1 ? 2 : 4;
    ByteBuffer field = ByteBuffer.wrap(Arrays.copyOf(next(in, width), 8));
    long length = field.order(ByteOrder.LITTLE_ENDIAN).getLong();
    if (length > MOST_BYTES) {
      throw new BadInputException(
          "%s claims a header of %s bytes, above the limit of %s: save it again with numpy.save.",
          file, Text.count(length), Text.count(MOST_BYTES));
    }
    String text = new String(next(in, (int) length), StandardCharsets.ISO_8859_1);
    Matcher descr = DESCR.matcher(text);
    Matcher order = ORDER.matcher(text);
    Matcher shape = SHAPE.matcher(text);
    // NumPy ends the header with a line break. Without it, the entries may start elsewhere.
    if (!descr.find() || !order.find() || !shape.find() || !text.endsWith("\n")) {
      throw damaged(file, text);
    }
    try {
      long[] dims =
          Arrays.stream(shape.group(1).split(",", -1))
              .map(dim -> dim.replace("L", "").strip())
              .filter(dim -> !dim.isEmpty())
              .mapToLong(Long::parseLong)
              .toArray();
      String type = Objects.requireNonNullElse(descr.group(1), STRUCTURED);
      return new NpyHeader(type, order.group(1).equals("True"), dims, 8 + width + (int) length);
    } catch (NumberFormatException e) {
      throw damaged(file, text).causedBy(e);
    }
  }

  /** Returns the version 1 header of a row-major array. */
  public static byte[] of(String descr, long... dims) {
    String shape = Text.dims(dims).replace("x", ", ") + (dims.length == 1 ? "," : "");
    String text = "{'descr': '" + descr + "', 'fortran_order': False, 'shape': (" + shape + "), }";
    text += " ".repeat(Math.floorMod(-text.length() - 11, ALIGNMENT)) + "\n";
    String length = "" + (char) (text.length() % 256) + (char) (text.length() / 256);
    return (MAGIC + "\1\0" + length + text).getBytes(StandardCharsets.ISO_8859_1);
  }

  /** Returns the type without its byte order, such as {@code f8}. */
  String code() {
    return descr.replaceFirst("^[<>=|]", "");
  }

  ByteOrder order() {
    return descr.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
  }

  /** Tells whether the entries lie as in a safetensors file: little-endian and row-major. */
  public boolean isPlain() {
    return !fortranOrder && order().equals(ByteOrder.LITTLE_ENDIAN);
  }

  boolean isNumeric() {
    return code().matches("[biufc]\\d+");
  }

  private static byte[] next(InputStream in, int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return bytes;
  }

  private static BadInputException damaged(Object file, String text) {
    return new BadInputException(
        "%s has the damaged header %s: save it again with numpy.save.",
        file, Messages.quote(text.strip()));
  }
}
