package io.github.coreshape.io.file;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The order of a file manager, in which img2 comes before img10 and letter case counts last. */
public final class NaturalOrder {
  private static final Pattern NUMBER = Pattern.compile("\\d++");

  private NaturalOrder() {}

  public static List<String> sorted(Collection<String> names) {
    return names.stream()
        .map(name -> Map.entry(key(name), name))
        .sorted(Map.Entry.<String, String>comparingByKey().thenComparing(Map.Entry::getValue))
        .map(Map.Entry::getValue)
        .toList();
  }

  /** Puts each number's length before it, so that shorter numbers sort first. */
  private static String key(String name) {
    return NUMBER
        .matcher(name.toLowerCase(Locale.ROOT))
        .replaceAll(
            number -> {
              String digits = number.group().replaceFirst("^0+", "");
              return Matcher.quoteReplacement("0" + (char) digits.length() + digits);
            });
  }
}
