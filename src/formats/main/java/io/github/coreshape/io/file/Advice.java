package io.github.coreshape.io.file;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import java.lang.reflect.Method;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewords a message for a caller in Java. Readers advise flags, and each flag is named after its
 * method of {@link ReadOptions}. A run of flags becomes the caller's own options with those methods
 * called, ready to be pasted. What stands in double quotes is the file's text, and stays.
 */
public final class Advice {
  private static final String QUOTED = "\"[^\"]*\"";

  /** A flag and its value. A reader never advises one without a value. */
  private static final Pattern FLAG =
      Pattern.compile("--([a-z]+(?:-[a-z]+)*) (" + QUOTED + "(?:," + QUOTED + ")*|\\w+(?:-\\w+)*)");

  private static final Pattern PIECE =
      Pattern.compile(QUOTED + "|(?<![^ (])" + FLAG + "(?: " + FLAG + ")*");

  private Advice() {}

  /** Runs a reader, and words its notes and refusals for whoever gave the options. */
  public static <T> T reading(ReadOptions options, Function<ReadOptions, T> reader) {
    if (options.isForShell()) {
      return reader.apply(options);
    }
    try {
      return reader.apply(options.notes(note -> options.notes().accept(inJava(note, options))));
    } catch (BadInputException e) {
      throw new BadInputException("%s", inJava(String.valueOf(e.getMessage()), options))
          .causedBy(e);
    }
  }

  public static String inJava(String message, ReadOptions given) {
    return PIECE
        .matcher(message)
        .replaceAll(piece -> Matcher.quoteReplacement(reworded(piece.group(), given)));
  }

  private static String reworded(String piece, ReadOptions given) {
    ReadOptions advised = given;
    try {
      for (Matcher flag = FLAG.matcher(piece); flag.find(); ) {
        String name = flag.group(1).replace("-", "");
        Method method =
            Arrays.stream(ReadOptions.class.getMethods())
                .filter(one -> one.getName().equalsIgnoreCase(name) && one.getParameterCount() == 1)
                .findFirst()
                .orElseThrow(NoSuchMethodException::new);
        advised =
            (ReadOptions)
                method.invoke(advised, argument(method.getParameterTypes()[0], flag.group(2)));
      }
    } catch (ReflectiveOperationException | IllegalArgumentException e) {
      return piece; // It is no advice on reading.
    }
    return piece.startsWith("--") ? advised.toString() : piece;
  }

  private static Object argument(Class<?> type, String word) throws ReflectiveOperationException {
    String[] texts = word.replaceAll("^\"|\"$", "").split("\",\"", -1);
    if (type.isEnum()) {
      return type.getField(word.toUpperCase(Locale.ROOT).replace('-', '_')).get(null);
    } else if (type == String.class || type == String[].class) {
      return type.isArray() ? texts : texts[0];
    } else if (type == long[].class) {
      return Arrays.stream(word.split("x")).mapToLong(Long::parseLong).toArray();
    }
    return type == Charset.class ? Charset.forName(word) : Integer.valueOf(word);
  }
}
