package io.github.coreshape.io.array;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.EndianUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;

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
  private static final Pattern SHAPE =
      field("shape", "\\(((?:\\s*+\\d{1,18}+L?\\s*+(?:,|(?=\\))))*+)\\s*+\\)");

  private static Pattern field(String key, String value) {
    return Pattern.compile("['\"]" + key + "['\"]\\s*+:\\s*+" + value);
  }

  static NpyHeader read(InputStream in) throws IOException {
    String start = new String(IOUtils.toByteArray(in, 8), StandardCharsets.ISO_8859_1);
    Flaw.unless(start.startsWith(MAGIC), "an array does not start as .npy does");
    int version = start.charAt(6);
    if (version < 1 || version > 3) {
      throw Flaw.unsupported("version " + version + " of .npy", "save it in version 1, 2 or 3");
    }
    long length =
        version == 1
            ? EndianUtils.readSwappedUnsignedShort(in)
            : EndianUtils.readSwappedUnsignedInteger(in);
    Flaw.unless(length <= MOST_BYTES, "it claims a header of more than 1 MiB");
    String text = new String(IOUtils.toByteArray(in, length), StandardCharsets.ISO_8859_1);
    Matcher descr = DESCR.matcher(text);
    Matcher order = ORDER.matcher(text);
    Matcher shape = SHAPE.matcher(text);
    // NumPy ends the header with a line break. Without it, the entries may start elsewhere.
    Flaw.unless(
        descr.find() && order.find() && shape.find() && text.endsWith("\n"),
        "it has the header " + Text.quote(text.strip()));
    String[] dims = StringUtils.split(shape.group(1).replaceAll("\\D", " "));
    return new NpyHeader(
        Objects.requireNonNullElse(descr.group(1), STRUCTURED),
        order.group(1).equals("True"),
        Arrays.stream(dims).mapToLong(Long::parseLong).toArray(),
        (version == 1 ? 10 : 12) + (int) length);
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

  boolean isLongDouble() {
    return code().equals("f16") || code().equals("f12");
  }

  /** Returns how the entries lie once they are read, or refuses what is no tensor. */
  RawArray layout() {
    Optional<StoredType> stored =
        isLongDouble() ? Optional.of(StoredType.F64) : StoredType.of(this);
    ElementType type = stored.map(known -> known.element).orElseThrow(this::notReal);
    if (dims.length == 0) {
      throw Flaw.unsupported("one number with no modes", "save an array");
    }
    return new RawArray(type, order(), fortranOrder, dims);
  }

  private Flaw notReal() {
    return switch (StringUtils.left(code(), 1)) {
      case "c" -> Flaw.complexNumbers();
      case "O" -> Flaw.pickle();
      case "V" -> Flaw.unsupported("a structured array", "save one numeric field");
      default -> Flaw.unsupported("the type " + Text.quote(descr), "save real numbers");
    };
  }
}
