package io.github.coreshape.report.html;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Picture;
import io.github.coreshape.result.Treated;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class CardsTest {
  private static final String NAME = "\"><i>$x$ %s";

  private final Tensor x = Samples.synthetic(3, 12, 9, 6).withModeNames("a", NAME, "c");

  /** Returns the plain text on one line, with single spaces. */
  private static String flat(Card card) {
    return card.text().replaceAll("\\s+", " ");
  }

  private static void assertShows(Card card, String... parts) {
    for (String part : parts) {
      assertTrue(flat(card).contains(part), card.text());
    }
  }

  @Test
  void aSmallTensorShowsAll() {
    Tensor small =
        Tensor.of(new double[] {1, Double.NaN, -0.123456, 1.5e-9, 123456.7, 6}, 2, 3)
            .withName("Sales")
            .withModeNames("shop", "day")
            .withLabels(0, List.of("Oslo", "007"));
    assertEquals(
        """
        Sales: 2x3 tensor (shop, day)
        Stored as float64, from -0.12346 to 123457, 1 of 6 missing.
                 day
        shop       0       1         2
        Oslo       1     NaN  -0.12346
        007   1.5e-9  123457         6""",
        ArrayCard.of(small).text());
    assertShows(ArrayCard.of(Tensor.of(new double[] {Double.NaN}, 1)), "float64, 1 of 1 missing");
    Tensor closed = small.copy();
    closed.close();
    assertShows(ArrayCard.of(closed), "was closed");
  }

  /** Each entry is its own position, so a value under the wrong indices would show. */
  @Property(tries = 80, seed = "14")
  void everyValueStandsAtItsIndices(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 6) int order) {
    long[] dims = new Random(seed).longs(order, 1, 40).toArray();
    String text = Corners.of(dims, index -> Arrays.toString(index).replace(" ", "")).text();
    List<String[]> lines = text.lines().map(line -> line.strip().split(" +")).toList();
    String[] columns = lines.get(0);
    assertTrue(lines.size() <= 25 && columns.length <= 12, text);
    for (String[] line : lines.subList(1, lines.size())) {
      for (int i = 0; i < columns.length && !line[0].equals("⋮"); i++) {
        String[] index = Arrays.copyOf(line, order);
        index[order - 1] = columns[i];
        String expected = columns[i].equals("…") ? "…" : "[" + String.join(",", index) + "]";
        assertEquals(expected, line[order - 1 + i], text);
      }
    }
    assertTrue(text.contains(Arrays.toString(new long[order]).replace(" ", "")));
    assertTrue(
        text.endsWith(Arrays.toString(Dims.index(dims, Dims.size(dims) - 1)).replace(" ", "")));
  }

  @Test
  void aStreamedTensorShowsItsCornersAndNoRange(@TempDir Path folder) {
    Path file = folder.resolve("ramp.npy");
    TensorFiles.write(
        Tensor.of(LongStream.range(0, 3_000).asDoubleStream().toArray(), 30, 100), file);
    Memory.setLimit(1);
    Tensor streamed;
    try {
      streamed = TensorFiles.read(file);
    } finally {
      Memory.setLimit(0);
    }
    Card card = ArrayCard.of(streamed);
    assertShows(card, "float64, streamed from a file", "29 2900 2901 2902 2903 … 2996");
    assertFalse(card.text().contains("from 0"));
  }

  @Test
  void arraysOfEveryKindShowTheirContents() {
    assertShows(
        ArrayCard.ofJava(new long[][] {{Long.MAX_VALUE, 2}, {3, 4}}),
        "long[2][]",
        "0 9223372036854775807 2 1 3 4");
    assertShows(ArrayCard.ofJava(new int[][] {{1}, null, {2, 3}}), "int[3][] 0 1 1 null 2 2 3");
    assertShows(
        ArrayCard.ofJava(new int[][][] {{{1}, {2, 3}}, {{4}, {}}}), "int[2][][]", "1 [4] []");
    assertShows(ArrayCard.ofJava(new boolean[] {true}), "true");
    assertShows(ArrayCard.ofJava(new float[] {0.1f}), "float[1] 0 0.1");
    assertEquals("double[2][] 0 1", flat(ArrayCard.ofJava(new double[2][0])));
    assertEquals("double[0][]", ArrayCard.ofJava(new double[0][]).text());
    Object[] loop = new Object[1];
    loop[0] = loop;
    assertShows(ArrayCard.ofJava(loop), "0 [[…]]");
    INDArray view = Nd4j.arange(6).reshape(2, 3).transpose();
    assertShows(ArrayCard.of(view), "3x2 INDArray of float", "0 0 3 1 1 4 2 2 5");
    assertShows(ArrayCard.of(Nd4j.createFromArray(Long.MAX_VALUE - 1, 1)), "9223372036854775806");
    assertShows(ArrayCard.of(Nd4j.scalar(2.5)), "2.5");
    assertShows(ArrayCard.of(Nd4j.scalar(7L)), "7");
    assertShows(ArrayCard.of(view.gt(3)), "2 false true");
    assertShows(ArrayCard.of(Nd4j.empty(DataType.DOUBLE)), "empty");
    assertShows(ArrayCard.of(Nd4j.create("a", "b")), "a");
  }

  @Test
  void spectraShowTheirFirstAndLastValues() {
    double[] diagonal = new double[11 * 11];
    Arrays.setAll(diagonal, i -> i % 12 == 0 ? 1 + i / 12 : 0);
    assertShows(
        SpectraCard.of(Hosvd.of(Tensor.of(diagonal, 11, 11))),
        "mode 1 11 11 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1");
    PackingProblem problem =
        PackingProblem.of(
            new long[] {5, 3, 4},
            new double[][] {{9, 4}, {8, 5, 1}, {7}},
            50,
            RankLimits.none().atMost(0, 4).whole(1).fixed(2, 2));
    assertShows(
        SpectraCard.of(problem), "budget 50", "0 5 1 to 4 2 9, 4 1 0 3, whole 3 8, 5, 1 2 4 2 1 7");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tucker", "tt", "ht"})
  void thePartsAddUpToTheFitAndOnlyTheVerdictSpeaksOfTheBound(String format) {
    Fit fit = CoreShape.on(x).format(format).center("a").scale(2).fit(Budget.of(200));
    List<Part> parts = Part.of(fit.decomposition(), fit.labels());
    assertEquals(fit.parameters(), parts.stream().mapToLong(part -> part.values().size()).sum());
    Card card = FitCard.of(fit);
    assertShows(
        card,
        fit.verdict(),
        "mean across a 1x9x6 54",
        "scales of c 1x1x6 6",
        "RRE in the original units");
    assertTrue(
        card.text()
            .lines()
            .toList()
            .get(1)
            .matches("RRE +" + Text.number(fit.rre()) + ", centred across.*"),
        card.text());
    assertFalse(card.text().contains("variance"));
    assertFalse(card.text().replace(fit.verdict(), "").matches("(?s).*(below|bound).*"));
    assertShows(FitCard.of(fit.decomposition()), "mean across mode 0");
    assertShows(
        FitCard.of(
            new Fit(fit.result().with(fit.result().errors().withValidation(0.25, List.of())))),
        "RRE on held-back entries 0.25");
    assertShows(
        FitCard.of(
            new Fit(fit.result().with(Treated.of(fit.decomposition()).withFile(new byte[162])))),
        "bytes 162, 2 bits an entry");
  }

  /** Returns the width and the height of each rectangle: the boxes' fronts. */
  private static double[] rectangles(Fit fit) throws Exception {
    Picture picture =
        TuckerDrawing.of(fit.decomposition(), Part.of(fit.decomposition(), fit.labels()));
    assertTrue(TreeDrawingTest.contents(picture, "text").contains("core"));
    String front = "points='(\\S+) (\\S+) \\S+ \\S+ (\\S+) (\\S+) [^']*'/><text";
    return Pattern.compile(front)
        .matcher(picture.svg())
        .results()
        .flatMapToDouble(
            m ->
                IntStream.of(1, 2)
                    .mapToDouble(
                        i -> Double.parseDouble(m.group(i + 2)) - Double.parseDouble(m.group(i))))
        .toArray();
  }

  @Test
  void boxesAreDrawnToScale() throws Exception {
    Fit fit = CoreShape.fit(x, Shape.of(4, 3, 2));
    assertShows(FitCard.of(fit), "core 4x3x2 24 21.6%", "factor of a 12x4 48 43.2%");
    double[] sides = rectangles(fit);
    int[] indices = {9, 12, 3, 4, 4, 12, 3, 9, 2, 6};
    for (int i = 0; i < indices.length; i++) {
      assertEquals(indices[i], sides[i] / sides[0] * 9, 0.01);
    }
    for (long[] dims : new long[][] {{7}, {5000, 2}, {1, 1, 1}, {2, 3, 2, 2, 3, 2}}) {
      int[] ones = LongStream.of(dims).mapToInt(dim -> 1).toArray();
      double[] drawn = rectangles(CoreShape.fit(Samples.synthetic(1, dims), Shape.of(ones)));
      assertTrue(Arrays.stream(drawn).allMatch(side -> side > 0 && side < 1000));
    }
  }

  @Test
  void usersTextStaysText() {
    Tensor named = x.withName(NAME).withLabels(2, List.of(NAME, "b", "c", "d", "e", "f\n\033[2J"));
    Fit fit = new Fit(CoreShape.fit(named, Shape.of(2, 2, 2)).result().withNote(NAME));
    for (Card card :
        List.of(
            ArrayCard.of(named),
            SpectraCard.of(Hosvd.of(named)),
            FitCard.of(fit),
            ArrayCard.ofJava(new String[] {NAME}),
            Card.of(new Picture("<svg xmlns='http://www.w3.org/2000/svg'><i/></svg>", NAME)))) {
      assertShows(card, NAME);
      assertFalse(card.text().contains("\033"));
      assertFalse(card.html().matches("(?s).*<i[/>].*"), card.html());
      assertFalse(card.html().replaceAll("<[^>]*>", " ").contains("$x$"), card.html());
    }
    assertThrows(BadInputException.class, () -> new Picture("<svg/>", ""));
  }
}
