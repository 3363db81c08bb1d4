package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.io.Reader;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/** The text of an ENVI header: lines of "key = value", where a value in braces may go on. */
final class EnviHeader {

  /** A key, and its value: up to the next closing brace, or else up to a comment. */
  private static final Pattern LINE =
      Pattern.compile("(?m)^([^=\r\n]*+)=\\h*+(?:\\{([^}]*+)(}?)|([^;\r\n]*+))");

  final Source source;
  private final Map<String, List<String>> values = new HashMap<>();

  EnviHeader(Source source, ReadOptions options) throws IOException {
    this.source = source;
    String withoutComments;
    try (Reader in = source.text(options.encoding())) {
      withoutComments = IOUtils.toString(in).replaceAll("(?m)^\\h*+;.*", "");
    }
    for (Matcher line = LINE.matcher(withoutComments); line.find(); ) {
      String key = tidy(line.group(1)).toLowerCase(Locale.ROOT);
      if ("".equals(line.group(3))) {
        throw Flaw.damage("the braces after " + Text.quote(key) + " never close").refusal(source);
      }
      String value = tidy(line.group(line.group(2) == null ? 4 : 2));
      values.computeIfAbsent(key, unused -> new ArrayList<>()).add(value);
    }
  }

  private static String tidy(String text) {
    return text.replaceAll("[\\h\\s]++", " ").strip();
  }

  /** Returns a value, or "" if the key is absent. */
  String get(String key) {
    List<String> stated = values.getOrDefault(key, List.of("")).stream().distinct().toList();
    if (stated.size() > 1) {
      throw new BadInputException(
          "%s states %s more than once, as %s: keep the right line.",
          source, Text.quote(key), Messages.quoteAll(stated));
    }
    return stated.get(0);
  }

  List<String> list(String key) {
    return get(key).isEmpty()
        ? List.of()
        : Arrays.stream(get(key).split(",")).map(String::strip).toList();
  }

  /** Returns a whole number of at least {@code least} that the header must state. */
  long whole(String key, long least) {
    String text = get(key);
    // "1.000" is refused: it may be a thousand.
    if (!text.matches("\\+?\\d{1,18}(\\.0{1,2})?") || new BigDecimal(text).longValue() < least) {
      throw wrong(key, "a whole number from " + least + " on");
    }
    return new BigDecimal(text).longValue();
  }

  /** Returns the refusal of a value, given what it should be. */
  BadInputException wrong(String key, String right) {
    String fault =
        get(key).isEmpty()
            ? "does not state " + Text.quote(key)
            : "states " + Text.quote(key) + " as " + Text.quote(get(key));
    return new BadInputException("%s %s: write %s.", source, fault, right);
  }
}
