package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What a tensor's modes and their indices are called.
 *
 * @param names one name for each mode
 * @param labels for each mode, one label for each index, or none
 */
public record ModeLabels(List<String> names, List<List<String>> labels) {
  /** Checks that both lists cover the same modes. */
  public ModeLabels {
    names = List.copyOf(names);
    labels = labels.stream().map(List::copyOf).toList();
    if (names.size() != labels.size()) {
      throw new BadInputException(
          "There are %d names for %d modes: give one for each.", names.size(), labels.size());
    }
  }

  /** Returns the names "mode 0", "mode 1" and so on, with no labels. */
  public static ModeLabels plain(int order) {
    return new ModeLabels(
        IntStream.range(0, order).mapToObj(mode -> "mode " + mode).toList(),
        Collections.nCopies(order, List.of()));
  }

  /** Returns the label of an index, or the index itself where the mode has none. */
  public String label(int mode, long index) {
    return labels.get(mode).isEmpty() ? Long.toString(index) : labels.get(mode).get((int) index);
  }

  ModeLabels with(int mode, List<String> ofMode) {
    List<List<String>> changed = new ArrayList<>(labels);
    changed.set(mode, ofMode);
    return new ModeLabels(names, changed);
  }

  ModeLabels select(int[] modes) {
    return new ModeLabels(
        IntStream.of(modes).mapToObj(names::get).toList(),
        IntStream.of(modes).mapToObj(labels::get).toList());
  }

  void check(long[] dims) {
    if (names.size() != dims.length) {
      throw new BadInputException(
          "There are %d names for %d modes: give one for each.", names.size(), dims.length);
    }
    for (int mode = 0; mode < dims.length; mode++) {
      int count = labels.get(mode).size();
      if (count != 0 && count != dims[mode]) {
        throw new BadInputException(
            "Mode %d has length %d but %d labels: give one for each index.",
            mode, dims[mode], count);
      }
    }
  }

  /**
   * Returns the mode that a user means. The number of a mode is always that mode, even if another
   * one has it for a name. Letter case counts only among names that differ in nothing else.
   */
  public int mode(String mode) {
    List<String> names = this.names.stream().map(Text::normalized).toList();
    String wanted = Text.normalized(mode).strip();
    boolean isNumber = wanted.matches("[+-]?\\d{1,9}");
    int number = isNumber ? Integer.parseInt(wanted) : -1;
    if (number >= 0 && number < names.size()) {
      return number;
    }
    int[] found = matching(names, Text.normalized(mode)::equals);
    found = found.length > 0 ? found : matching(names, n -> n.strip().equalsIgnoreCase(wanted));
    if (found.length == 1) {
      return found[0];
    } else if (found.length > 1) {
      throw new BadInputException(
          "Modes %d and %d are both called %s: give the mode's number.",
          found[0], found[1], Text.quote(wanted));
    }
    boolean named = IntStream.range(0, names.size()).anyMatch(this::isNamed);
    throw new BadInputException(
        "There is no mode %s: the modes of this tensor are %s.",
        isNumber ? wanted : Text.quote(wanted),
        named
            ? IntStream.range(0, names.size())
                .mapToObj(n -> n + " " + Text.quote(names.get(n)))
                .collect(Collectors.joining(", "))
            : "0 to " + (names.size() - 1) + (isNumber ? "" : ", and have no names"));
  }

  private static int[] matching(List<String> names, Predicate<String> test) {
    return IntStream.range(0, names.size()).filter(n -> test.test(names.get(n))).toArray();
  }

  /** Tells whether a mode's name says more than a number does. */
  public boolean isNamed(int mode) {
    return !names.get(mode).matches("(mode )?\\d*");
  }
}
