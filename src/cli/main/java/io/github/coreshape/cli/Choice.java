package io.github.coreshape.cli;

import io.github.coreshape.base.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Turns a flag's word into a constant: {@code labelled-grid} stands for {@code LABELLED_GRID}. */
final class Choice {
  private Choice() {}

  static <E extends Enum<E>> E of(Class<E> type, String flag, String word) {
    List<String> names =
        Arrays.stream(type.getEnumConstants())
            .map(choice -> choice.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList();
    int index = names.indexOf(word.strip().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new BadInputException(
          "'%s' is no choice for %s: take one of %s.", word, flag, String.join(", ", names));
    }
    return type.getEnumConstants()[index];
  }
}
