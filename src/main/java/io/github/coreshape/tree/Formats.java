package io.github.coreshape.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.tucker.Fit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names of the formats, and the trees that compete for the format {@code best}. */
final class Formats {
  static final String TRAIN = "tt";
  static final String BALANCED = "ht";
  static final String BEST = "best";

  /** Up to this order all binary trees compete: 3, 15 and 105 of them at orders 3, 4 and 5. */
  private static final int ALL_TREES_UP_TO = 5;

  private Formats() {}

  /** Returns a format as a fit spells it, or refuses one that a tensor of this order lacks. */
  static String checked(String format, int order) {
    String name = format.strip().toLowerCase(Locale.ROOT);
    if (List.of(Fit.TUCKER, TRAIN, BALANCED, BEST).contains(name)) {
      return name;
    }
    if (name.chars().anyMatch(c -> c == '(' || c == ')' || c == ',')) {
      return new TreeParser(format).tree(order).toString();
    }
    throw new BadInputException(
        "There is no format '%s': take tucker, tt, ht, best, or a tree such as %s.",
        format, Tree.balanced(order));
  }

  static TreeLayout layout(String format, long[] dims) {
    return switch (checked(format, dims.length)) {
      case TRAIN -> TreeLayout.train(dims);
      case BALANCED -> TreeLayout.of(Tree.balanced(dims.length), dims);
      case Fit.TUCKER -> TreeLayout.of(Tree.star(dims.length), dims);
      case BEST ->
          throw new BadInputException(
              "The format best has no ranks of its own: name tucker, tt, ht or a tree, or give a"
                  + " budget.");
      default -> TreeLayout.of(Tree.parse(format), dims);
    };
  }

  /** Returns the hierarchical trees besides the balanced one. */
  static List<String> otherTrees(long[] dims) {
    int order = dims.length;
    if (order < 3) {
      return List.of();
    }
    List<Integer> modes = IntStream.range(0, order).boxed().toList();
    Stream<String> trees =
        order <= ALL_TREES_UP_TO
            ? binaryTrees(modes).stream()
            : Stream.concat(
                Stream.of(Tree.train(order).toString()),
                Stream.<Comparator<Integer>>of(
                        Comparator.comparingInt(mode -> (mode + order - 1) % order),
                        Comparator.comparingInt(mode -> mode % 2),
                        Comparator.comparingInt(mode -> mode % ((order + 1) / 2)),
                        Comparator.comparingLong(mode -> dims[mode]))
                    .map(by -> Tree.halves(modes.stream().sorted(by).toList())));
    return trees.distinct().filter(tree -> !tree.equals(Tree.halves(modes))).toList();
  }

  /** Spells each binary tree once: the first mode always goes left. */
  private static List<String> binaryTrees(List<Integer> modes) {
    if (modes.size() == 1) {
      return List.of(modes.get(0).toString());
    }
    List<String> trees = new ArrayList<>();
    for (int goRight = 2; goRight < 1 << modes.size(); goRight += 2) {
      List<Integer> left = new ArrayList<>();
      List<Integer> right = new ArrayList<>();
      for (int i = 0; i < modes.size(); i++) {
        ((goRight >> i & 1) == 0 ? left : right).add(modes.get(i));
      }
      for (String first : binaryTrees(left)) {
        binaryTrees(right).forEach(second -> trees.add("(" + first + "," + second + ")"));
      }
    }
    return trees;
  }
}
