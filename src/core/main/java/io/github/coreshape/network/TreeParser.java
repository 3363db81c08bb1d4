package io.github.coreshape.network;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.storage.Dims;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Reads and spells the bracket form of a tree. Positions in its refusals count characters from 1.
 */
public final class TreeParser {
  private static final int MOST_QUOTED = 120;

  private final String text;
  private final TreeMap<Integer, Integer> positionOfMode = new TreeMap<>();

  /** The parts of each closed bracket: a mode, or −1 − k for the k-th closed bracket. */
  private final List<List<Integer>> brackets = new ArrayList<>();

  private int at;

  public TreeParser(String text) {
    this.text = text;
  }

  /** Returns the children of each node. The leaves come first, by their modes. */
  public List<List<Integer>> children() {
    if (next() != '(') {
      throw unexpected("open it with '(', as in ((0,1),(2,3))");
    }
    bracket(1);
    if (next() >= 0) {
      throw unexpected("remove it, or put one pair of brackets around the whole");
    }
    int order = positionOfMode.size();
    for (int mode = 0; mode < order; mode++) {
      if (!positionOfMode.containsKey(mode)) {
        throw refusal(
            "lacks mode " + mode + " but names mode " + positionOfMode.lastKey(),
            positionOfMode.lastEntry().getValue(),
            "name each mode once, counting from 0");
      }
    }
    List<List<Integer>> children = new ArrayList<>(Collections.nCopies(order, List.of()));
    for (List<Integer> parts : brackets) {
      children.add(parts.stream().map(part -> part >= 0 ? part : order - 1 - part).toList());
    }
    return children;
  }

  /** Reads a tree, and refuses one that does not name just the modes of a tensor of this order. */
  List<List<Integer>> children(int order) {
    List<List<Integer>> tree = children();
    String mend = "name each mode of the tensor, 0 to " + (order - 1) + ", once";
    if (positionOfMode.size() < order) {
      throw refusal("ends without mode " + positionOfMode.size(), text.lastIndexOf(')'), mend);
    }
    Integer beyond = positionOfMode.get(order);
    if (beyond != null) {
      throw refusal("names mode " + order + ", which the tensor lacks,", beyond, mend);
    }
    return tree;
  }

  private int bracket(int depth) {
    int opened = at;
    if (depth > Dims.MAX_ORDER) {
      throw refusal("is too deep", at, "nest at most " + Dims.MAX_ORDER + " brackets");
    }
    List<Integer> parts = new ArrayList<>();
    do {
      at++;
      parts.add(next() == '(' ? bracket(depth + 1) : mode());
    } while (next() == ',');
    if (next() < 0) {
      throw refusal("never closes the '('", opened, "add a ')'");
    }
    if (next() != ')') {
      throw unexpected("put a ',' or a ')' there");
    }
    // Only the tree of a vector, (0), has a node with one child.
    if (parts.size() == 1 && (depth > 1 || parts.get(0) < 0)) {
      throw refusal("has brackets around a single part", opened, "remove that pair");
    }
    at++;
    brackets.add(parts);
    return -brackets.size();
  }

  private int mode() {
    int start = at;
    int mode = 0;
    for (; at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9'; at++) {
      mode = 10 * mode + text.charAt(at) - '0';
      if (mode >= Dims.MAX_ORDER) {
        throw refusal("names too large a mode", start, "take 0 to " + (Dims.MAX_ORDER - 1));
      }
    }
    if (at == start) {
      throw unexpected("put a mode, counted from 0, or a '(' there");
    }
    if (positionOfMode.putIfAbsent(mode, start) != null) {
      throw refusal("repeats mode " + mode, start, "name each mode once");
    }
    return mode;
  }

  /** Skips spaces, and returns the character after them, or −1 at the end. */
  private int next() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return at < text.length() ? text.codePointAt(at) : -1;
  }

  private BadInputException unexpected(String mend) {
    String found = next() < 0 ? "ends" : "has a stray '" + Character.toString(next()) + "'";
    return refusal(found, at, mend);
  }

  private BadInputException refusal(String fault, int index, String mend) {
    String quoted = text.length() > MOST_QUOTED ? text.substring(0, MOST_QUOTED) + "..." : text;
    return new BadInputException(
        "The tree '%s' %s at position %d: %s.",
        quoted.replaceAll("\\s", " "), fault, index + 1, mend);
  }

  /** Spells the balanced binary tree on modes in this order. */
  public static String halves(List<Integer> modes) {
    int half = (modes.size() + 1) / 2;
    return modes.size() == 1
        ? modes.get(0).toString()
        : "("
            + halves(modes.subList(0, half))
            + ","
            + halves(modes.subList(half, modes.size()))
            + ")";
  }

  /** Spells the subtree under a node as {@link #children()} reads it. */
  public static String spell(List<List<Integer>> children, int node) {
    return children.get(node).isEmpty()
        ? Integer.toString(node)
        : children.get(node).stream()
            .map(child -> spell(children, child))
            .collect(Collectors.joining(",", "(", ")"));
  }
}
