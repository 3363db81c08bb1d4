package io.github.coreshape.tree;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.fit.tree.BestFormat;
import io.github.coreshape.network.TreeLayout;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TreeTest {
  @Test
  void numbersTheNodesAsFigure4Does() {
    Tree tree = Tree.parse(" ( (0, 1), (3,2) ) ");
    assertEquals("((0,1),(3,2))", tree.toString());
    assertEquals(List.of(4, 5), tree.children(tree.root()));
    assertEquals(List.of(3, 2), tree.modes(5));
    assertThrows(BadInputException.class, () -> tree.children(7));
  }

  @Test
  void namesTheUsualTrees() {
    assertEquals("(0,1,2,3)", Tree.star(4).toString());
    assertEquals("(((0,1),2),(3,4))", Tree.balanced(5).toString());
    assertEquals("(((0,1),2),3)", Tree.train(4).toString());
    assertEquals(Tree.parse("(0)"), Tree.train(1));
    assertEquals(64, Tree.train(64).order());
    assertThrows(BadInputException.class, () -> Tree.star(0));
  }

  @Property(seed = "1", tries = 200)
  void readsWhatItWrites(@ForAll long seed, @ForAll @IntRange(min = 1, max = 64) int order) {
    Tree tree = Case.tree(new Random(seed), order);
    assertEquals(tree, Tree.parse(tree.toString()));
    assertEquals(
        IntStream.range(0, order).boxed().toList(),
        tree.modes(tree.root()).stream().sorted().toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ((0,1),(1,3))    | repeats mode 1 at position 9
          ((0,1),(2,4))    | lacks mode 3 but names mode 4 at position 11
          ((0,1),2)        | ends without mode 3 at position 9
          ((0,4),(1,2,3))  | names mode 4, which the tensor lacks, at position 5
          ((0,1),(2,3)))   | stray ')' at position 14
          ((0,1),(2,3)     | never closes the '(' at position 1
          (0,1),(2,3)      | stray ',' at position 6
          ((0,1)(2,3))     | stray '(' at position 7
          (0,1,,2,3)       | stray ',' at position 6
          (0,1,2,-3)       | stray '-' at position 8
          (0,1,2,          | ends at position 8
          0,1,2,3          | stray '0' at position 1
          ((0),1,2,3)      | around a single part at position 2
          ((0,1,2,3))      | around a single part at position 1
          (0,99999999999)  | too large a mode at position 4
          train            | There is no format 'train'
          """)
  void refusesWithThePosition(String text, String expected) {
    String message =
        assertThrows(BadInputException.class, () -> TreeLayout.named(text, new long[] {2, 2, 2, 2}))
            .getMessage();
    assertTrue(message.contains(expected), message);
  }

  @Test
  void refusesDeepNestingInAShortSentence() {
    String message =
        assertThrows(BadInputException.class, () -> Tree.parse("(".repeat(100_000))).getMessage();
    assertTrue(message.contains("position 65: nest at most 64") && message.length() < 250, message);
  }

  @Test
  void listsEveryBinaryTreeUpToOrder5() {
    for (int order = 3, count = 3; order <= 5; count *= 2 * ++order - 3) {
      long[] dims = Collections.nCopies(order, 2).stream().mapToLong(n -> n).toArray();
      assertEquals(
          count - 1, BestFormat.otherTrees(dims).stream().map(Tree::parse).distinct().count());
    }
  }
}
