package io.github.coreshape.report.html;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Picture;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.Tree;
import io.github.coreshape.tree.TreeSvd;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.NodeList;

class TreeDrawingTest {
  private static final List<String> NAMES = ModeLabels.plain(4).names();

  private final Tensor x = Synthetic.of(1, 1, 0.1, 10, 11, 12, 13);

  static List<String> contents(Picture picture, String tag) throws Exception {
    NodeList found =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(picture.svg().getBytes(UTF_8)))
            .getElementsByTagName(tag);
    return IntStream.range(0, found.getLength())
        .mapToObj(i -> found.item(i).getTextContent())
        .toList();
  }

  @Test
  void drawsEachNodeRankAndMode() throws Exception {
    Picture svg =
        TreeDrawing.of(TreeSvd.of(x, Tree.balanced(4)).truncate(Shape.of(2, 3, 4, 7, 5, 5)), NAMES);
    assertEquals(7, contents(svg, "circle").size());
    assertEquals(6 + 4, contents(svg, "line").size());
    assertTrue(contents(svg, "text").containsAll(List.of("2", "3", "4", "7", "5", "13", "mode 3")));
    assertTrue(contents(TreeDrawing.of(Tree.balanced(4)), "text").containsAll(List.of("R₅", "I₃")));
  }

  @Test
  void drawsNoMatrixThatIsNotStored() throws Exception {
    Picture train = TreeDrawing.of(TreeSvd.ofTrain(x).truncate(Shape.of(2, 3, 4)), NAMES);
    assertEquals(4, contents(train, "circle").size());
  }

  @Test
  void namesStayText() throws Exception {
    List<String> names = List.of("<b>&\"%s", "a very long name of a mode <i>", "$c\\", "d\0\ud800");
    Picture svg = TreeDrawing.of(TreeSvd.ofTrain(x).truncate(Shape.of(2, 3, 4)), names);
    assertTrue(
        contents(svg, "text")
            .containsAll(List.of(names.get(0), "a very lo…mode <i>", "$c\\", "d  ")));
  }
}
