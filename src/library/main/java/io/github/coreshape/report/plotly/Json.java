package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.io.function.Uncheck;

/** JSON trees for plotly.js, read from JavaScript's looser spelling of them. */
final class Json {
  static final JsonMapper MAPPER =
      JsonMapper.builder()
          .enable(
              JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES,
              JsonReadFeature.ALLOW_SINGLE_QUOTES,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_LEADING_ZEROS_FOR_NUMBERS,
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .withConfigOverride(ArrayNode.class, arrays -> arrays.setMergeable(false))
          .build();

  private Json() {}

  /** Reads an object literal with a {@link #node} for each %s. Only so does users' text get in. */
  static ObjectNode object(String literal, Object... values) {
    Object[] nodes = Arrays.stream(values).map(Json::node).toArray();
    String json = nodes.length == 0 ? literal : literal.formatted(nodes);
    return (ObjectNode) Uncheck.get(() -> MAPPER.readTree(json));
  }

  /** Converts a value or a list. Texts stay {@link #plain}, and NaN and infinity become gaps. */
  static JsonNode node(Object value) {
    if (value instanceof double[] numbers) {
      return node(Arrays.stream(numbers).boxed().toList());
    } else if (value instanceof List<?> items) {
      return MAPPER.createArrayNode().addAll(items.stream().map(Json::node).toList());
    } else if (value instanceof Double number && !Double.isFinite(number)) {
      return MAPPER.nullNode();
    } else if (value instanceof Double number && number % 1 == 0 && Math.abs(number) < 1e15) {
      return node(number.longValue());
    }
    return value instanceof String text ? TextNode.valueOf(plain(text)) : MAPPER.valueToTree(value);
  }

  /** Keeps plotly.js from reading a text as tags, as a formula or as a template. */
  static String plain(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("$", "&#36;")
        .replace("%{", "&#37;{");
  }

  /** Writes the attributes of {@code over} into {@code base}, object by object. */
  static ObjectNode merge(ObjectNode base, ObjectNode over) {
    return Uncheck.get(() -> MAPPER.readerForUpdating(base).readValue(over));
  }

  /** Writes ASCII without angle brackets, which can stand inside a script element. */
  static String write(Object tree) {
    String json = Uncheck.apply(MAPPER::writeValueAsString, tree);
    return json.replace("<", "\\u003c").replace(">", "\\u003e");
  }

  /** Reads an array of numbers, with NaN for each gap. */
  static DoubleStream values(JsonNode array) {
    return array.valueStream().mapToDouble(value -> value.asDouble(Double.NaN));
  }
}
