package io.github.coreshape.io;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.Hints;
import java.lang.reflect.Method;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rewords a message for a caller in Java. Readers advise flags, and each flag is named after its
 * method of {@link ReadOptions}: {@code --layout labelled-grid} becomes {@code
 * ReadOptions.layout(LABELLED_GRID)}. What stands in double quotes is the file's text, and stays.
 */
final class Advice {
  private static final String QUOTED = "\"[^\"]*\"";

  /** Quoted text, or else a flag and the next word, which may be its value. */
  private static final Pattern PIECE =
      Pattern.compile(
          QUOTED
              + "|(?<![^ (])--([a-z]+(?:-[a-z]+)*)(?: ("
              + (QUOTED + "(?:," + QUOTED + ")*")
              + "|\\w+(?:[-,]\\w+)*))?");

  private Advice() {}

  /** Runs a reader, and words its notes and refusals for whoever gave the options. */
  static <T> T reading(ReadOptions options, Function<Hints, T> reader) {
    Hints given = options.hints;
    if (options.inShell) {
      return reader.apply(given);
    }
    try {
      return reader.apply(
          given.with(copy -> copy.notes = note -> given.notes.accept(inJava(note))));
    } catch (BadInputException e) {
      String message = String.valueOf(e.getMessage());
      if (inJava(message).equals(message)) {
        throw e;
      }
      BadInputException reworded = new BadInputException("%s", inJava(message));
      reworded.setStackTrace(e.getStackTrace());
      throw e.getCause() == null ? reworded : reworded.causedBy(e.getCause());
    }
  }

  static String inJava(String message) {
    return PIECE.matcher(message).replaceAll(piece -> Matcher.quoteReplacement(reworded(piece)));
  }

  private static String reworded(MatchResult piece) {
    if (piece.group(1) == null) {
      return piece.group();
    }
    String word = piece.group(2);
    String rest = word == null ? "" : " " + word;
    if (piece.group(1).equals("memory")) {
      return "Memory.setLimit" + rest;
    }
    for (Method method : ReadOptions.class.getMethods()) {
      if (method.getName().equalsIgnoreCase(piece.group(1).replace("-", ""))) {
        String call = "ReadOptions." + method.getName();
        if (method.getParameterCount() == 0) {
          return call + "()" + rest;
        }
        String value = word == null ? null : argument(method.getParameterTypes()[0], word);
        return value == null ? call + rest : call + "(" + value + ")";
      }
    }
    return piece.group();
  }

  /** Spells a flag's value in Java, or returns null if the word is only the sentence going on. */
  private static @Nullable String argument(Class<?> type, String word) {
    if (type.isEnum()) {
      String constant = word.toUpperCase(Locale.ROOT).replace('-', '_');
      return Arrays.stream(type.getEnumConstants()).anyMatch(c -> c.toString().equals(constant))
          ? constant
          : null;
    } else if (word.startsWith("\"")) {
      return word.replace("\",\"", "\", \"");
    } else if (type == String.class || type == String[].class) {
      return word.matches("\\d+|.*,.*") ? '"' + word.replace(",", "\", \"") + '"' : null;
    } else if (word.matches("\\d+(x\\d+)*")) {
      return word.replace("x", ", ");
    }
    return type == Charset.class && Charset.isSupported(word.replaceAll("[_,]", "-"))
        ? "Charset.forName(\"" + word + "\")"
        : null;
  }
}
