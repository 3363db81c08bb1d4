package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.io.IOUtils;

/** The text of an ENVI header: lines of "key = value", where a value in braces may go on. */
final class EnviHeader {
  private static final int MOST_CHARACTERS = 1 << 24;

  final Source source;
  private final Map<String, List<String>> values = new HashMap<>();

  EnviHeader(Source source, ReadOptions options) throws IOException {
    this.source = source;
    Iterator<String> lines = text(options).lines().iterator();
    while (lines.hasNext()) {
      String[] sides = lines.next().split("=", 2);
      if (sides.length < 2 || tidy(sides[0]).startsWith(";")) {
        continue;
      }
      String key = tidy(sides[0]).toLowerCase(Locale.ROOT);
      StringBuilder value = new StringBuilder(tidy(sides[1]));
      for (boolean open = value.indexOf("{") == 0 && value.indexOf("}") < 0; open; ) {
        if (!lines.hasNext()) {
          throw Messages.damaged(
              source, "the braces after " + Messages.quote(key) + " never close");
        }
        String line = tidy(lines.next());
        value.append(' ').append(line.startsWith(";") ? "" : line);
        open = line.startsWith(";") || !line.contains("}");
      }
      String plain =
          value.indexOf("{") == 0
              ? value.substring(1, value.lastIndexOf("}"))
              : value.toString().split(";", 2)[0];
      values.computeIfAbsent(key, unused -> new ArrayList<>()).add(plain.strip());
    }
  }

  private static String tidy(String text) {
    return text.replaceAll("\\h+", " ").strip();
  }

  /** Returns a value, or "" if the key is absent. */
  String get(String key) {
    List<String> stated = values.getOrDefault(key, List.of("")).stream().distinct().toList();
    if (stated.size() > 1) {
      throw new BadInputException(
          "%s states %s more than once, as %s: keep the right line.",
          source, Messages.quote(key), Messages.quoteAll(stated));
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
    return get(key).isEmpty()
        ? new BadInputException(
            "%s does not state %s: add it, as %s.", source, Messages.quote(key), right)
        : new BadInputException(
            "%s states %s as %s: write %s.",
            source, Messages.quote(key), Messages.quote(get(key)), right);
  }

  private String text(ReadOptions options) throws IOException {
    StringWriter text = new StringWriter();
    try (Reader in = source.text(options.encoding())) {
      if (IOUtils.copyLarge(in, text, 0, MOST_CHARACTERS + 1) > MOST_CHARACTERS) {
        throw Messages.unsupported(source, "a header of more than 16 MiB", "shorten it");
      }
    }
    return text.toString();
  }
}
