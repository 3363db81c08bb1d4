package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds a mode by its number or its name, and spells modes and labels in messages. */
public final class Modes {
  private static final int MOST_CHARACTERS = 40;
  private static final Pattern LEAF = Pattern.compile("(?<=[(,])[^(),]++(?=[,)])");

  private Modes() {}

  /**
   * Returns the mode that a user means. The number of a mode is always that mode, even if another
   * one has it for a name. Letter case counts only among names that differ in nothing else.
   */
  public static int find(ModeLabels labels, String mode) {
    List<String> names = normalized(labels.names());
    String wanted = ModeLabels.normalized(mode).strip();
    boolean isNumber = wanted.matches("[+-]?\\d{1,9}");
    int number = isNumber ? Integer.parseInt(wanted) : -1;
    if (number >= 0 && number < names.size()) {
      return number;
    }
    int[] found = matching(names, ModeLabels.normalized(mode)::equals);
    found = found.length > 0 ? found : matching(names, n -> n.strip().equalsIgnoreCase(wanted));
    if (found.length == 1) {
      return found[0];
    } else if (found.length > 1) {
      throw new BadInputException(
          "Modes %d and %d are both called %s: give the mode's number.",
          found[0], found[1], quote(wanted));
    }
    boolean named = IntStream.range(0, names.size()).anyMatch(n -> isNamed(labels, n));
    throw new BadInputException(
        "There is no mode %s: the modes of this tensor are %s.",
        isNumber ? wanted : quote(wanted),
        named
            ? IntStream.range(0, names.size())
                .mapToObj(n -> n + " " + quote(names.get(n)))
                .collect(Collectors.joining(", "))
            : "0 to " + (names.size() - 1) + (isNumber ? "" : ", and have no names"));
  }

  /** Puts numbers for the names in a tree such as {@code ((row,column),band)}. */
  public static String inTree(ModeLabels labels, String format) {
    return !format.strip().startsWith("(")
        ? format
        : LEAF.matcher(format)
            .replaceAll(
                leaf ->
                    leaf.group().matches("[^\\p{L}]*")
                        ? Matcher.quoteReplacement(leaf.group())
                        : Integer.toString(find(labels, leaf.group())));
  }

  /** Returns the names and labels in the spelling by which they are compared. */
  public static ModeLabels normalized(ModeLabels labels) {
    return new ModeLabels(
        normalized(labels.names()), labels.labels().stream().map(Modes::normalized).toList());
  }

  private static List<String> normalized(List<String> texts) {
    return texts.stream().map(ModeLabels::normalized).toList();
  }

  /** Tells whether a mode's name says more than a number does. */
  public static boolean isNamed(ModeLabels labels, int mode) {
    return !labels.names().get(mode).matches("(mode )?\\d*");
  }

  /** Spells a mode for a sentence: {@code mode "band"}, or {@code mode 2} if it has no name. */
  public static String spell(ModeLabels labels, int mode) {
    return "mode " + (isNamed(labels, mode) ? quote(labels.names().get(mode)) : mode);
  }

  /** Quotes a user's text, short and on one line. */
  public static String quote(String text) {
    String start =
        text.length() > MOST_CHARACTERS ? text.substring(0, MOST_CHARACTERS) + "..." : text;
    return '"' + start.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ") + '"';
  }

  private static int[] matching(List<String> names, Predicate<String> test) {
    return IntStream.range(0, names.size()).filter(n -> test.test(names.get(n))).toArray();
  }
}
