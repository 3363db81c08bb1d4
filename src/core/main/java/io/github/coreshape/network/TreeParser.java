package io.github.coreshape.network;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads and spells the bracket form of a tree, such as {@code ((0,1),(2,3))}. */
public final class TreeParser {
  private static final Pattern NUMBER = Pattern.compile("\\d+");

  /** Brackets around two or more numbers, with no other part right beside them. */
  private static final Pattern INNERMOST =
      Pattern.compile("(?<![\\d)])\\((\\d+(?:,\\d+)+)\\)(?![\\d(])");

  private TreeParser() {}

  /** Returns a tree without the spaces around its brackets and commas. */
  public static String plain(String text) {
    return text.replaceAll("\\s+", " ").replaceAll(" ?([(),]) ?", "$1");
  }

  /** Returns the modes that a tree names, from left to right. */
  public static List<String> leaves(String text) {
    return NUMBER.matcher(text).results().map(MatchResult::group).toList();
  }

  /**
   * Returns the children of the inner nodes of a tree on these modes. The first bracket to close is
   * replaced by the number of its node, N, then the next by N + 1, until only the root is left.
   */
  static List<int[]> brackets(String text, int order) {
    List<String> leaves = leaves(text);
    if (leaves.size() != order
        || !IntStream.range(0, order).allMatch(n -> leaves.contains("" + n))) {
      throw new BadInputException(
          "The tree %s has the wrong modes: name each of 0 to %d once.",
          Text.quote(text), order - 1);
    }
    String rest = plain(text);
    if (rest.equals("(0)")) { // Only the tree of a vector has a node with one child.
      return List.of(new int[] {0});
    }
    List<int[]> brackets = new ArrayList<>();
    for (Matcher first = INNERMOST.matcher(rest); first.find(); first.reset(rest)) {
      brackets.add(Stream.of(first.group(1).split(",")).mapToInt(Integer::parseInt).toArray());
      rest = first.replaceFirst("" + (order + brackets.size() - 1));
    }
    if (brackets.isEmpty() || !NUMBER.matcher(rest).matches()) {
      throw new BadInputException(
          "The tree %s is malformed: put two or more parts, with commas between them, in each pair of brackets, and one pair around the whole, as in ((0,1),(2,3)).",
          Text.quote(text));
    }
    return brackets;
  }

  /** Spells the balanced binary tree on modes in this order. */
  public static String halves(List<Integer> modes) {
    int half = (modes.size() + 1) / 2;
    return modes.size() == 1
        ? modes.get(0).toString()
        : "(%s,%s)"
            .formatted(halves(modes.subList(0, half)), halves(modes.subList(half, modes.size())));
  }

  /** Spells the tree of hierarchical Tucker. */
  public static String balanced(int order) {
    return order == 1 ? "(0)" : halves(IntStream.range(0, order).boxed().toList());
  }
}
