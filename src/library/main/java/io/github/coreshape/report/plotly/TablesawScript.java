package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * Reads the JavaScript that Tablesaw writes for a trace or a layout, and brings it up to date. Its
 * templates quote booleans and the numbers of arrays, escape titles for HTML but not for
 * JavaScript, and follow plotly.js 1.x, whose titles later releases ignore. Most of their fields
 * have no getter, so this is the only way to show a figure that a user built with Tablesaw without
 * a network.
 */
final class TablesawScript {
  /** A JSON string, a template's raw string, or an attribute that a template left empty. */
  private static final Pattern TOKEN =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|'([^']*+)'|(\\b\\w++: *+,)");

  private static final Pattern NUMBER =
      Pattern.compile("-?(?:0|[1-9]\\d*+)(?:\\.\\d++)?(?:E-?\\d++)?");
  private static final Set<String> GAPS = Set.of("", "null", "NaN", "Infinity", "-Infinity");
  private static final Set<String> TEXTS = Set.of("text", "labels", "ticktext");

  private static final Set<String> QUOTED_FLAGS = Set.of("visible", "autorange", "hovermode");

  private static final String[] ESCAPED = {"&lt;", "&gt;", "&quot;", "&#39;", "&amp;"};
  private static final String[] UNESCAPED = {"<", ">", "\"", "'", "&"};

  private TablesawScript() {}

  /** Reads {@code var name = {...};}. */
  static ObjectNode read(String script) {
    String literal = script.substring(script.indexOf('{'), script.lastIndexOf('}') + 1);
    String json = TOKEN.matcher(literal).replaceAll(t -> Matcher.quoteReplacement(asJson(t)));
    return updated(Json.object(json));
  }

  private static String asJson(MatchResult token) {
    if (token.group(1) == null) {
      return token.group(2) == null ? token.group() : "";
    }
    return Json.write(StringUtils.replaceEach(token.group(1), ESCAPED, UNESCAPED));
  }

  private static ObjectNode updated(ObjectNode old) {
    ObjectNode node = old.objectNode();
    for (Map.Entry<String, JsonNode> entry : old.properties()) {
      String key = entry.getKey();
      JsonNode value = entry.getValue();
      if (value instanceof ObjectNode inner) {
        node.set(key, updated(inner));
      } else if (value instanceof ArrayNode array) {
        node.set(key, key.equals("domain") ? domain(array) : updated(array, TEXTS.contains(key)));
      } else if (!value.asText().isEmpty()) {
        node.set(key, value.isTextual() ? unquoted(key, value.asText()) : value);
      }
    }
    if (node.path("title").isTextual()) {
      node.set("title", node.objectNode().set("text", node.get("title")));
    }
    if (node.has("titlefont")) {
      node.withObjectProperty("title").set("font", node.remove("titlefont"));
    }
    return node;
  }

  private static JsonNode unquoted(String key, String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    if (QUOTED_FLAGS.contains(key) && (lower.equals("true") || lower.equals("false"))) {
      return BooleanNode.valueOf(lower.equals("true"));
    }
    return TextNode.valueOf(key.equals("title") || key.equals("name") ? Json.plain(text) : text);
  }

  /** An array is one of numbers only if all of it is: "007" and "n/a" make categories. */
  private static JsonNode updated(JsonNode array, boolean isText) {
    if (array.path(0).isArray()) {
      return Json.node(array.valueStream().map(row -> updated(row, isText)).toList());
    }
    List<String> values = array.valueStream().map(JsonNode::asText).toList();
    return isText || !values.stream().allMatch(v -> GAPS.contains(v) || NUMBER.matcher(v).matches())
        ? Json.node(values)
        : Json.node(values.stream().map(v -> NumberUtils.toDouble(v, Double.NaN)).toList());
  }

  /** Where the locale has a decimal comma, Tablesaw writes [0.25, 1.00] as [0,25, 1,00]. */
  private static JsonNode domain(JsonNode array) {
    double[] at = Json.values(array).toArray();
    return at.length == 4 ? Json.node(List.of(at[0] + at[1] / 100, at[2] + at[3] / 100)) : array;
  }
}
