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
    assertEquals(List.of(3, 2), tree.children(5));
    assertThrows(BadInputException.class, () -> tree.children(7));
  }

  @Test
  void namesTheUsualTrees() {
    assertEquals("(0,1,2,3)", Tree.star(4).toString());
    assertEquals("(((0,1),2),(3,4))", Tree.balanced(5).toString());
    assertEquals(Tree.parse("(0)"), Tree.balanced(1));
    assertEquals(64, Tree.balanced(64).order());
    assertThrows(BadInputException.class, () -> Tree.star(0));
  }

  @Property(seed = "1", tries = 200)
  void readsWhatItWrites(@ForAll long seed, @ForAll @IntRange(min = 1, max = 64) int order) {
    Tree tree = Case.tree(new Random(seed), order);
    assertEquals(tree, Tree.parse(tree.toString()));
    assertEquals(
        IntStream.range(0, order).boxed().toList(),
        IntStream.rangeClosed(0, tree.root())
            .filter(v -> tree.children(v).isEmpty())
            .boxed()
            .toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ((0,1),(1,3))    | wrong modes: name each of 0 to 3 once
          ((0,1),(2,4))    | wrong modes: name each of 0 to 3 once
          ((0,1),2)        | wrong modes: name each of 0 to 3 once
          ((0,4),(1,2,3))  | wrong modes: name each of 0 to 3 once
          ((0,1),(2,3)))   | malformed
          ((0,1),(2,3)     | malformed
          (0,1),(2,3)      | malformed
          ((0,1)(2,3))     | malformed
          (0,1,,2,3)       | malformed
          (0,1,2,-3)       | malformed
          (0,1,2,          | wrong modes: name each of 0 to 3 once
          0,1,2,3          | malformed
          ((0),1,2,3)      | malformed
          ((0,1,2,3))      | malformed
          (0,99999999999)  | wrong modes: name each of 0 to 3 once
          ((0,1)2,3)       | malformed
          (0,1(2,3))       | malformed
          (0 1,2,3)        | malformed
          train            | There is no format 'train'
          """)
  void refusesWithTheMend(String text, String expected) {
    String message =
        assertThrows(BadInputException.class, () -> TreeLayout.named(text, new long[] {2, 2, 2, 2}))
            .getMessage();
    assertTrue(message.contains(expected), message);
  }

  @Test
  void refusesDeepNestingInAShortSentence() {
    String message =
        assertThrows(BadInputException.class, () -> Tree.parse("(".repeat(100_000) + "0,1"))
            .getMessage();
    assertTrue(message.contains("malformed") && message.length() < 250, message);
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
