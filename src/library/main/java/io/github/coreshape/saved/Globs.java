package io.github.coreshape.saved;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Messages;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Patterns of names, in which * stands for any text and ? for one character. */
public final class Globs {
  private Globs() {}

  /**
   * Returns the names that match. It refuses a pattern that none does, which is likely misspelt.
   */
  public static Set<String> matching(List<String> patterns, Collection<String> names) {
    Set<String> found = new HashSet<>();
    for (String pattern : patterns) {
      String regex =
          Pattern.quote(pattern).replaceAll("\\*+", "\\\\E.*\\\\Q").replace("?", "\\E.\\Q");
      Predicate<String> matches = Pattern.compile(regex, Pattern.DOTALL).asMatchPredicate();
      if (names.stream().noneMatch(matches)) {
        throw new BadInputException(
            "%s matches none of the arrays, such as %s: write a whole name, with * for any text.",
            Text.quote(pattern), Messages.quoteAll(names.stream().limit(5).toList()));
      }
      names.stream().filter(matches).forEach(found::add);
    }
    return found;
  }
}
