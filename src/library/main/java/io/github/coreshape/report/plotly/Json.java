package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.DoubleStream;

/** JSON trees for plotly.js, read from JavaScript's looser spelling of them. */
final class Json {
  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .enable(
              JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES,
              JsonReadFeature.ALLOW_SINGLE_QUOTES,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_LEADING_ZEROS_FOR_NUMBERS,
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .build();

  private Json() {}

  /** Reads an object literal. Users' text never goes through here unquoted. */
  static ObjectNode object(String literal) {
    try {
      return (ObjectNode) MAPPER.readTree(literal);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns an array with a gap, null, for each value that JSON cannot hold. */
  static ArrayNode numbers(double... values) {
    ArrayNode array = MAPPER.createArrayNode();
    for (double value : values) {
      if (!Double.isFinite(value)) {
        array.addNull();
      } else if (value == Math.rint(value) && Math.abs(value) < 1e15) {
        array.add((long) value);
      } else {
        array.add(value);
      }
    }
    return array;
  }

  /** Returns an array of texts that plotly.js shows as they are. */
  static ArrayNode texts(List<String> texts) {
    return MAPPER.valueToTree(texts.stream().map(Json::plain).toList());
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
    over.properties()
        .forEach(
            entry -> {
              if (entry.getValue() instanceof ObjectNode inner
                  && base.get(entry.getKey()) instanceof ObjectNode old) {
                merge(old, inner);
              } else {
                base.set(entry.getKey(), entry.getValue());
              }
            });
    return base;
  }

  /** Writes ASCII without angle brackets, which can stand inside a script element. */
  static String write(Object tree) {
    try {
      return MAPPER.writeValueAsString(tree).replace("<", "\\u003c").replace(">", "\\u003e");
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads an array of numbers, with NaN for each gap. */
  static DoubleStream values(JsonNode array) {
    return array.valueStream().mapToDouble(value -> value.asDouble(Double.NaN));
  }
}
