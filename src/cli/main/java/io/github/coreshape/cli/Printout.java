package io.github.coreshape.cli;

import io.github.coreshape.io.file.JsonText;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a command prints: lines for a person, or one JSON object for a program. */
final class Printout {
  private final Map<String, @Nullable Object> json = new LinkedHashMap<>();
  private final StringBuilder text = new StringBuilder();

  Printout key(String key, @Nullable Object value) {
    json.put(key, value);
    return this;
  }

  /** Adds a line. Control characters in a user's labels do not reach the terminal. */
  Printout line(String label, Object value) {
    String plain = value.toString().replaceAll("\\p{Cc}", " ");
    text.append(String.format(Locale.ROOT, "%-11s %s%n", label, plain));
    return this;
  }

  Map<String, @Nullable Object> keys() {
    return json;
  }

  void print(PrintWriter out, boolean asJson) {
    if (asJson) {
      out.println(JsonText.of(json));
    } else {
      out.print(text);
    }
    out.flush();
  }
}
