package io.github.coreshape.course;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.hardness.EquipartitionReduction;
import io.github.coreshape.packing.hardness.GreedyTraps;
import io.github.coreshape.report.Picture;
import io.github.coreshape.tensor.Tensor;
import java.io.StringReader;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

class DiagramsTest {
  private static final PackingProblem TOY =
      PackingProblem.of(new double[][] {{9, 8, 7, 6, 5, 4, 2, 1}, {9, 7, 6, 5, 3, 2}}, 90);

  private record Label(double x, double y, String text) {}

  @Test
  void theUnfoldingIsDrawnAsTheLibraryComputesIt() throws Exception {
    Tensor x = Tensor.of(IntStream.rangeClosed(1, 18).asDoubleStream().toArray(), 3, 2, 3);
    for (int mode = 0; mode < 3; mode++) {
      List<Label> labels = labels(TensorDiagrams.unfolding(x, mode));
      double arrow = labels.stream().filter(l -> l.text().equals("→")).findAny().orElseThrow().x();
      List<Double> drawn =
          labels.stream()
              .filter(label -> label.x() > arrow && label.text().matches("\\d+"))
              .sorted(Comparator.comparingDouble(Label::y).thenComparingDouble(Label::x))
              .map(label -> Double.valueOf(label.text()))
              .toList();
      assertEquals(Arrays.stream(x.unfold(mode).toArray()).boxed().toList(), drawn);
    }
  }

  @Test
  void theBestShapesAreNamedAndAUsersTextStaysText() throws Exception {
    List<String> texts =
        texts(PackingDiagrams.shapes(TOY, "<b> & co", r -> r.rank(0) * r.rank(1) <= 6));
    assertTrue(
        texts.containsAll(List.of("the optimum, 5x4", "the best of those, 6x1", "<b> & co")),
        texts::toString);
    assertTrue(
        texts(PackingDiagrams.lists(GreedyTraps.forGreedy(), "greedy", Shape.of(2, 1)))
            .containsAll(List.of("keeps 29", "costs 212 of 212", "keeps 100")));
  }

  @Test
  void theGadgetMarksAnAnswerOnlyIfThereIsOne() throws Exception {
    assertTrue(settings(4, 6, 8, 10, 12, 16).endsWith("= 28."));
    assertTrue(settings(4, 6, 8, 10, 12, 14).endsWith("do not balance."));
    assertTrue(settings(2, 2, 2, 2, 2, 10).endsWith("do not balance."));
    EquipartitionReduction yes = EquipartitionReduction.of(3, 5, 8, 6);
    assertTrue(
        texts(GadgetDiagrams.modes(yes.problem(), 4, yes.shape(List.of(1, 3)))).stream()
            .anyMatch(text -> text.startsWith("The left side is 5 + 6 = 11.")));
  }

  @Test
  void largeWeightsAreDrawnWithAllTheirDigits() throws Exception {
    EquipartitionReduction large = EquipartitionReduction.of(1000003, 2500001, 4000007, 5500005);
    Picture picture = GadgetDiagrams.modes(large.problem(), 4, large.shape(List.of(0, 3)));
    assertTrue(texts(picture).containsAll(List.of("26000032", "14000019", "18500021")));
    assertThrows(BadInputException.class, () -> GadgetDiagrams.settings(large.problem(), 6, 0));
  }

  @Test
  void whatCannotBeDrawnIsRefused() {
    Tensor cube = Tensor.of(new double[8], 2, 2, 2);
    PackingProblem tooLong = PackingProblem.of(new double[][] {new double[61], {1}}, 99);
    assertThrows(BadInputException.class, () -> TensorDiagrams.unfolding(cube, 3));
    assertThrows(BadInputException.class, () -> TensorDiagrams.unfolding(cube.unfold(0), 0));
    assertThrows(BadInputException.class, () -> PackingDiagrams.shapes(tooLong));
    assertThrows(BadInputException.class, () -> PackingDiagrams.lists(tooLong, "", Shape.of(1, 1)));
    assertThrows(BadInputException.class, () -> GadgetDiagrams.settings(TOY, 3, 0));
  }

  private static String settings(long... weights) {
    EquipartitionReduction r = EquipartitionReduction.of(weights);
    return GadgetDiagrams.settings(r.problem(), weights.length, (double) r.threshold())
        .description();
  }

  private static List<String> texts(Picture picture) throws Exception {
    return labels(picture).stream().map(Label::text).toList();
  }

  private static List<Label> labels(Picture picture) throws Exception {
    NodeList nodes =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(picture.svg())))
            .getElementsByTagName("text");
    return IntStream.range(0, nodes.getLength())
        .mapToObj(i -> (Element) nodes.item(i))
        .map(
            e ->
                new Label(
                    Double.parseDouble(e.getAttribute("x")),
                    Double.parseDouble(e.getAttribute("y")),
                    e.getTextContent()))
        .toList();
  }
}
