package io.github.coreshape.io.array;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.NaturalOrder;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.Views;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.commons.io.EndianUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.EnumUtils;

/**
 * The file in which networks keep their weights: the length of a header in 8 bytes, that header in
 * JSON, and then little-endian, row-major arrays with no byte between or after them.
 */
public final class Safetensors {
  /** The format's own limit. */
  private static final int MOST_HEADER_BYTES = 100_000_000;

  private static final String METADATA = "__metadata__";

  /** An array, and what writes its bytes. It may have no modes, or no entries. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Array(String name, StoredType type, long[] dims, AtomicFiles.Content content) {
    public long bytes() {
      return Arrays.stream(dims).reduce(type.bytes(), Math::multiplyExact);
    }
  }

  private final Source source;
  private final Map<String, String> metadata = new LinkedHashMap<>();
  private final Map<String, Array> arrays = new LinkedHashMap<>();

  /** Where each array starts and ends in the file, whether its type is known or not. */
  private final Map<String, long[]> spans = new LinkedHashMap<>();

  private final Map<String, BadInputException> refusals = new LinkedHashMap<>();

  private Safetensors(Source source) {
    this.source = source;
  }

  /** There is no signature, but no text has these zeros before a brace. */
  public static boolean recognizes(Source source) {
    return source.start().startsWith("\0\0\0\0{", 4) || source.isNamed("safetensors");
  }

  /** Reads and checks the header, and none of the entries. */
  public static Safetensors open(Source source) throws IOException {
    Safetensors file = new Safetensors(source);
    try (InputStream in = source.open()) {
      long length = EndianUtils.readSwappedLong(in);
      Flaw.unless(
          length >= 0 && length <= Math.min(MOST_HEADER_BYTES, source.size() - Long.BYTES),
          "it is truncated, or claims a header of more than 100 MB");
      byte[] text = in.readNBytes((int) length);
      ObjectMapper json =
          new ObjectMapper()
              .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
              .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
      JsonNode header = Messages.decoding(source.path(), "safetensors", () -> json.readTree(text));
      return Messages.parsing(source, () -> file.list(header, Long.BYTES + length));
    }
  }

  private Safetensors list(JsonNode header, long dataStart) {
    Flaw.unless(header.isObject(), "its header lists no arrays");
    header.path(METADATA).forEachEntry((key, value) -> metadata.put(key, value.asText()));
    for (String name :
        NaturalOrder.sorted(header.propertyStream().map(Map.Entry::getKey).toList())) {
      if (!name.equals(METADATA)) {
        add(name, header.path(name), dataStart);
      }
    }
    List<Map.Entry<String, long[]>> inFile = new ArrayList<>(spans.entrySet());
    inFile.sort(Map.Entry.comparingByValue(Arrays::compare));
    long end = dataStart;
    for (Map.Entry<String, long[]> span : inFile) {
      long start = span.getValue()[0];
      Flaw.unless(
          start == end,
          Messages.quote(span.getKey())
              + (start < end ? " overlaps another array" : " has unused bytes before it"));
      end = span.getValue()[1];
    }
    Flaw.unless(end <= source.size(), "it is truncated before byte " + Text.count(end));
    Flaw.unless(end == source.size(), "it has bytes after its last array");
    return this;
  }

  private void add(String name, JsonNode entry, long dataStart) {
    long[] offsets = counts(entry.path("data_offsets"), name);
    long[] dims = counts(entry.path("shape"), name);
    String dtype = entry.path("dtype").asText();
    boolean fits = offsets.length == 2 && offsets[0] <= offsets[1];
    if (EnumUtils.isValidEnum(StoredType.class, dtype)) {
      arrays.put(
          name, new Array(name, StoredType.valueOf(dtype), dims, out -> copy(array(name), out)));
      fits = fits && offsets[1] - offsets[0] == array(name).bytes();
    } else {
      refusals.put(name, unsupported(name, dtype));
    }
    Flaw.unless(fits, "the offsets of " + Messages.quote(name) + " do not fit its shape");
    spans.put(name, Arrays.stream(offsets).map(at -> Math.addExact(dataStart, at)).toArray());
  }

  private BadInputException unsupported(String name, String dtype) {
    return Messages.unsupported(
        Messages.quote(name) + " in " + source,
        "the type " + Messages.quote(dtype),
        "save it as F32");
  }

  private static long[] counts(JsonNode list, String name) {
    Flaw.unless(
        list.isArray()
            && list.valueStream()
                .allMatch(n -> n.isIntegralNumber() && n.canConvertToLong() && n.longValue() >= 0),
        "the shape or the offsets of " + Messages.quote(name) + " are no counts");
    return list.valueStream().mapToLong(JsonNode::longValue).toArray();
  }

  /** Returns the texts that the header holds besides the arrays. */
  public Map<String, String> metadata() {
    return metadata;
  }

  /** Returns an array, or refuses one of a type that is not known here, such as F4. */
  public Array array(String name) {
    if (refusals.containsKey(name)) {
      throw refusals.get(name);
    }
    return Objects.requireNonNull(arrays.get(name));
  }

  private long start(Array array) {
    return Objects.requireNonNull(spans.get(array.name))[0];
  }

  /** Lists the arrays by name. In a network, integers are counters and indices, not data. */
  public List<Variable> variables() {
    List<Variable> variables = new ArrayList<>();
    for (Array array : arrays.values()) {
      Role role =
          array.type.isFloat() ? Role.DATA : array.type.element == null ? Role.OTHER : Role.HELPER;
      variables.add(new Variable(array.name, array.dims, role, () -> tensor(array)));
    }
    refusals.forEach((name, refusal) -> variables.add(Variable.refused(name, Role.OTHER, refusal)));
    return variables;
  }

  private Tensor tensor(Array array) throws IOException {
    long[] dims = array.dims.length == 0 ? new long[] {1} : array.dims;
    if (array.type.element != null) {
      return new RawArray(array.type.element, LITTLE_ENDIAN, false, dims)
          .inFile(source.path(), start(array));
    } else if (array.type != StoredType.BF16) {
      throw unsupported(array.name, array.type.name());
    }
    Tensor bits =
        new RawArray(ElementType.UINT16, LITTLE_ENDIAN, false, dims)
            .inFile(source.path(), start(array));
    Views.Edit widening =
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = Float.intBitsToFloat((int) values[i] << 16);
          }
        };
    return RawArray.edited(bits, widening, ElementType.FLOAT32);
  }

  private void copy(Array array, OutputStream out) throws IOException {
    try (InputStream in = source.open()) {
      in.skipNBytes(start(array));
      if (IOUtils.copyLarge(in, out, 0, array.bytes()) < array.bytes()) {
        throw Messages.damaged(source, "it is truncated");
      }
    }
  }

  /** Writes a file, one array at a time. */
  public static void write(OutputStream out, List<Array> arrays, Map<String, String> metadata)
      throws IOException {
    // With the widest types first, each array starts at a multiple of its entries' size.
    List<Array> inFile = new ArrayList<>(arrays);
    inFile.sort(Comparator.comparingInt(array -> -array.type.bytes()));
    Map<String, Object> header = new LinkedHashMap<>();
    if (!metadata.isEmpty()) {
      header.put(METADATA, metadata);
    }
    long end = 0;
    for (Array array : inFile) {
      if (array.name.equals(METADATA)) {
        throw new BadInputException("No safetensors array may be called %s: write .npz.", METADATA);
      }
      long[] offsets = {end, end + array.bytes()};
      header.put(
          array.name,
          new TreeMap<>(
              Map.of("dtype", array.type.name(), "shape", array.dims, "data_offsets", offsets)));
      end = offsets[1];
    }
    byte[] text = JsonText.of(header).getBytes(UTF_8);
    int padding = Math.floorMod(-text.length, Long.BYTES);
    EndianUtils.writeSwappedLong(out, (long) text.length + padding);
    out.write(text);
    out.write(" ".repeat(padding).getBytes(UTF_8));
    for (Array array : inFile) {
      array.content.writeTo(out);
    }
  }
}
