package io.github.coreshape.result;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.ModeLabels;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Puts the names of modes into messages, and takes them out of trees. */
public final class Modes {
  private static final Pattern LEAF = Pattern.compile("(?<=[(,])[^(),]++(?=[,)])");

  private Modes() {}

  /** Puts numbers for the names in a tree such as {@code ((row,column),band)}. */
  public static String inTree(ModeLabels labels, String format) {
    return !format.strip().startsWith("(")
        ? format
        : LEAF.matcher(format)
            .replaceAll(
                leaf ->
                    leaf.group().matches("[^\\p{L}]*")
                        ? Matcher.quoteReplacement(leaf.group())
                        : Integer.toString(labels.mode(leaf.group())));
  }

  /** Returns the names and labels in the spelling by which they are compared. */
  public static ModeLabels normalized(ModeLabels labels) {
    return new ModeLabels(
        normalized(labels.names()), labels.labels().stream().map(Modes::normalized).toList());
  }

  private static List<String> normalized(List<String> texts) {
    return texts.stream().map(Text::normalized).toList();
  }

  /** Spells a mode for a sentence: {@code mode "band"}, or {@code mode 2} if it has no name. */
  public static String spell(ModeLabels labels, int mode) {
    return "mode " + (labels.isNamed(mode) ? Text.quote(labels.names().get(mode)) : mode);
  }

  /** Returns the index that has a label, and refuses one that is absent or repeated. */
  public static int index(ModeLabels all, int mode, String label) {
    List<String> labels = normalized(all.labels().get(mode));
    int index = labels.indexOf(Text.normalized(label));
    if (index < 0 || index != labels.lastIndexOf(labels.get(index))) {
      String other =
          index >= 0 || labels.isEmpty() ? "" : ", or a label such as " + Text.quote(labels.get(0));
      throw new BadInputException(
          "There is %s label %s in %s: take an index, counted from 0%s.",
          index < 0 ? "no" : "more than one", Text.quote(label), spell(all, mode), other);
    }
    return index;
  }
}
