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
import io.github.coreshape.io.stream.Spool;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Entries;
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

  /** What the header says of an array, whether its type is known here or not, as F4 is. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Entry(String name, String dtype, long[] dims, long start, long bytes) {}

  private final Source source;
  private final Map<String, String> metadata = new LinkedHashMap<>();
  private final Map<String, Entry> entries = new LinkedHashMap<>();

  /** Reads and checks the header, and none of the entries. */
  public Safetensors(Source source) throws IOException {
    this.source = source;
    JsonNode header;
    long end = Long.BYTES;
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
      header = Messages.decoding(source.path(), "safetensors", () -> json.readTree(text));
      end += length;
    }
    Flaw.unless(header.isObject(), "its header lists no arrays");
    header.path(METADATA).forEachEntry((key, value) -> metadata.put(key, value.asText()));
    List<String> names = header.propertyStream().map(Map.Entry::getKey).toList();
    for (String name : NaturalOrder.sorted(names)) {
      if (!name.equals(METADATA)) {
        entries.put(name, entry(name, header.path(name), end));
      }
    }
    List<Entry> inFile = new ArrayList<>(entries.values());
    inFile.sort(Comparator.comparingLong(Entry::start).thenComparingLong(Entry::bytes));
    for (Entry entry : inFile) {
      String fault = " overlaps another array, or has unused bytes before it";
      Flaw.unless(entry.start == end, Text.quote(entry.name) + fault);
      end = Math.addExact(end, entry.bytes);
    }
    Flaw.unless(end == source.size(), "it is truncated, or has bytes after its last array");
  }

  private static Entry entry(String name, JsonNode keys, long dataStart) {
    long[] span = counts(keys.path("data_offsets"), name);
    long[] dims = counts(keys.path("shape"), name);
    String dtype = keys.path("dtype").asText();
    StoredType type = EnumUtils.getEnum(StoredType.class, dtype);
    long bytes = span.length == 2 ? span[1] - span[0] : -1;
    Flaw.unless(
        type == null ? bytes >= 0 : bytes == new Array(name, type, dims, out -> {}).bytes(),
        "the offsets of " + Text.quote(name) + " do not fit its shape");
    return new Entry(name, dtype, dims, Math.addExact(dataStart, span[0]), bytes);
  }

  /** There is no signature, but no text has these zeros before a brace. */
  public static boolean recognizes(Source source) {
    return source.start().startsWith("\0\0\0\0{", 4) || source.isNamed("safetensors");
  }

  private static long[] counts(JsonNode list, String name) {
    Flaw.unless(
        list.isArray()
            && list.valueStream()
                .allMatch(n -> n.isIntegralNumber() && n.canConvertToLong() && n.longValue() >= 0),
        "the shape or the offsets of " + Text.quote(name) + " are no counts");
    return list.valueStream().mapToLong(JsonNode::longValue).toArray();
  }

  /** Returns the texts that the header holds besides the arrays. */
  public Map<String, String> metadata() {
    return metadata;
  }

  /** Returns an array, or refuses one of a type that is not known here. */
  public Array array(String name) {
    Entry entry = Objects.requireNonNull(entries.get(name));
    if (!EnumUtils.isValidEnum(StoredType.class, entry.dtype)) {
      throw unsupported(entry).refusal(Text.quote(name) + " in " + source);
    }
    return new Array(name, StoredType.valueOf(entry.dtype), entry.dims, out -> copy(entry, out));
  }

  private static Flaw unsupported(Entry entry) {
    return Flaw.unsupported("the type " + Text.quote(entry.dtype), "save it as F32");
  }

  /** Lists the arrays by name. In a network, integers are counters and indices, not data. */
  public List<Variable> variables() {
    List<Variable> variables = new ArrayList<>();
    for (Entry entry : entries.values()) {
      Role role = entry.dtype.matches("[IU]\\d++|BOOL") ? Role.HELPER : Role.OTHER;
      role = entry.dtype.matches("B?F(16|32|64)") ? Role.DATA : role;
      variables.add(new Variable(entry.name, entry.dims, role, () -> tensor(entry)));
    }
    return variables;
  }

  private Tensor tensor(Entry entry) throws IOException {
    StoredType type = array(entry.name).type;
    ElementType element = type == StoredType.BF16 ? ElementType.UINT16 : type.element;
    if (element == null) {
      throw unsupported(entry);
    }
    long[] dims = entry.dims.length == 0 ? new long[] {1} : entry.dims;
    Tensor bits =
        new RawArray(element, LITTLE_ENDIAN, false, dims).inFile(source.path(), entry.start);
    Entries.Visitor widening =
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = Float.intBitsToFloat((int) values[i] << 16);
          }
        };
    return type == StoredType.BF16 ? Spool.decoded(bits, widening, ElementType.FLOAT32) : bits;
  }

  private void copy(Entry entry, OutputStream out) throws IOException {
    try (InputStream in = source.open()) {
      in.skipNBytes(entry.start);
      if (IOUtils.copyLarge(in, out, 0, entry.bytes) < entry.bytes) {
        throw Flaw.damage("it is truncated").refusal(source);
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
