package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Plots;
import io.github.coreshape.report.Tables;
import io.github.coreshape.report.html.ArrayCard;
import io.github.coreshape.report.plotly.PlotlyJson;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Drawn;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TreeSvd;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.StHosvd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits of sparse tensors, beside those of the same tensors made dense. */
class SparseFitTest {
  private static final long[] VAST = {9000, 9000, 9000};

  @TempDir Path folder;

  /** Returns counts of events, of which most fall into one of a few boxes. */
  private static Tensor events(long seed, int count, long... dims) {
    Random random = new Random(seed);
    int[][] indices = new int[dims.length][count];
    for (int at = 0; at < count; at++) {
      int group = random.nextInt(5);
      for (int mode = 0; mode < dims.length; mode++) {
        long width = group == 0 ? dims[mode] : Math.min(4 + 2L * group, dims[mode]);
        indices[mode][at] = (int) ((7L * group + random.nextLong(width)) % dims[mode]);
      }
    }
    return Tensor.sparse(indices, DoubleStream.generate(() -> 1).limit(count).toArray(), dims);
  }

  @Property(seed = "1", tries = 25)
  void aFitIsAsGoodAsTheDenseOneAndItsErrorIsTrue(@ForAll long seed) {
    Random random = new Random(seed);
    long[] dims = random.longs(random.nextInt(2, 5), 3, 14).toArray();
    dims[random.nextInt(dims.length)] = random.nextInt(20, 120);
    Plain plain = Drawn.scattered(random, 0.05, dims).scaled(random.nextBoolean() ? 1 : 0x1p600);
    RankLimits limits =
        random.nextBoolean() ? RankLimits.none() : RankLimits.none().whole(0).atMost(1, 2);
    ShapeSpace space = new ShapeSpace(dims, limits);
    Budget budget = Budget.of(3 * space.cost(space.smallest()));
    Fit sparse = CoreShape.on(Drawn.sparse(plain)).limits(limits).fit(budget);
    Fit dense = CoreShape.on(plain.tensor()).limits(limits).fit(budget);

    assertEquals(sparse.decomposition().rre(plain.tensor()), sparse.rre(), 1e-12);
    assertEquals(dense.rre(), dense.decomposition().rre(Drawn.sparse(plain)), 1e-12);
    assertTrue(
        sparse.rre() <= Math.max(Spectrum.ROUNDING, 1.01 * dense.rre()),
        sparse + " against " + dense);
    assertTrue(sparse.rreLowerBound().orElseThrow() <= Math.min(sparse.rre(), dense.rre()));
    assertEquals(dense.rreLowerBound().orElseThrow(), sparse.rreLowerBound().orElseThrow(), 0.02);
  }

  /** With this little memory the tensor is vast, and no product on all modes but one is held. */
  @Test
  void aFitThatHoldsNoProductIsAsGood() {
    Tensor x = events(1, 4000, 300, 200, 40);
    Shape shape = Shape.of(24, 24, 24);
    Fit dense = CoreShape.fit(x.copy(), shape);
    Block.freeUnreachable();
    Memory.setLimit(Ledger.used() + (8 << 20));
    try {
      Fit sparse = CoreShape.fit(x, shape);
      assertEquals(dense.rre(), sparse.rre(), 0.01 * dense.rre());
      assertTrue(sparse.rreLowerBound().orElseThrow() <= dense.rre());
    } finally {
      Memory.setLimit(0);
    }
  }

  /** The best fit of a diagonal tensor keeps its largest entries, so every error is known. */
  @Test
  void aVastDiagonalTensorGetsItsKnownErrors() {
    int[] diagonal = IntStream.range(0, 3000).map(i -> i * 7 % 9000).toArray();
    double[] values = IntStream.rangeClosed(1, 3000).mapToDouble(i -> 1.0 / i).toArray();
    Tensor x = Tensor.sparse(new int[][] {diagonal, diagonal, diagonal}, values, VAST);
    double best = Arrays.stream(values).skip(5).map(v -> v * v).sum() / x.norm() / x.norm();

    Fit fit = CoreShape.fit(x, Budget.of(5 * 27_000 + 125));
    assertEquals(Shape.of(5, 5, 5), fit.shape());
    assertEquals(best, fit.rre(), 1e-9);
    assertTrue(fit.rreLowerBound().orElseThrow() > 0 && fit.rreLowerBound().orElseThrow() <= best);
    assertEquals(1, fit.rreLowerBound().orElseThrow() / best, 0.02);
    assertEquals(fit.shape(), CoreShape.on(x).withoutBound().fitMaxRre(1.001 * best).shape());
    assertEquals(best, StHosvd.of(x, fit.shape()).rre(x), 1e-9);
  }

  @Test
  void anExactRankIsFoundAndSaysHowFarItsErrorIsKnown() {
    int[][] indices = {{1, 1, 70, 70}, {2, 8000, 2, 8000}, {3, 3, 3, 3}};
    Tensor x = Tensor.sparse(indices, new double[] {0.1, 0.2, 0.3, 0.6}, VAST);
    Fit fit = CoreShape.fit(x, Budget.of(100_000));
    assertEquals(Shape.of(1, 1, 1), fit.shape());
    assertEquals(0.6, fit.decomposition().get(70, 8000, 3), 1e-12);
    assertTrue(fit.rre() < 1e-26, fit.toString());

    // Three fibers through one corner leave no slice empty.
    int[][] fibers = new int[3][27_000];
    IntStream.range(0, 27_000).forEach(at -> fibers[at / 9000][at] = at % 9000);
    double[] ones = DoubleStream.generate(() -> 1).limit(27_000).toArray();
    fit = CoreShape.fit(Tensor.sparse(fibers, ones, VAST), Shape.of(2, 2, 2));
    assertTrue(
        fit.rre() < 1e-12 && fit.notes().toString().contains("known only"),
        fit + " " + fit.notes());
  }

  /** Whatever takes a tensor, with a number that it gives. */
  private Map<String, ToDoubleFunction<Tensor>> calls(Fit fit) {
    Map<String, ToDoubleFunction<Tensor>> calls = new TreeMap<>();
    Budget budget = Budget.of(fit.parameters());
    Hooi hooi = new Hooi(2, 0);
    calls.put("toArray", x -> Arrays.stream(x.toArray()).sum());
    calls.put("toINDArray", x -> x.toINDArray().sumNumber().doubleValue());
    calls.put("masked", x -> x.masked(x).get(7, 7, 7));
    calls.put("times", x -> x.times(1, fit.tucker().factor(1).permute(1, 0)).norm());
    calls.put("train", x -> CoreShape.on(x).format("tt").fitMaxRre(0.5).rre());
    calls.put("best", x -> CoreShape.on(x).format("best").fitMaxRre(0.5).rre());
    calls.put("center", x -> CoreShape.on(x).center(0).scale(1).fit(fit.shape()).rre());
    calls.put(
        "mask", x -> CoreShape.on(x).mask(flags(x)).missing(Missing.ZERO).fit(fit.shape()).rre());
    calls.put("parts", x -> CoreShape.on(x).nonNegative().fit(fit.shape()).rre());
    calls.put("compact", x -> CoreShape.fitCompact(x, 0.5).rre());
    calls.put("tiny error", x -> (double) CoreShape.fitMaxRre(x, 1e-20).parameters());
    calls.put(
        "greedy", x -> CoreShape.on(x).solver(Solver.GREEDY).withoutBound().fit(budget).rre());
    calls.put("hooi", x -> hooi.refine(x, fit.tucker()).rre());
    calls.put("hosvd", x -> Hosvd.of(x).singularValues(1)[2]);
    calls.put("precise", x -> Hosvd.precise(x).singularValues(1)[2]);
    calls.put("sthosvd", x -> StHosvd.of(x, fit.shape()).rre(x));
    calls.put("treeSvd", x -> TreeSvd.ofTrain(x).truncate(Shape.of(2, 2)).rre(x));
    calls.put("curve", x -> Tables.errorCurve(x, budget).doubleColumn("rre").min());
    calls.put("residuals", x -> Tables.residuals(x, fit, 1).doubleColumn("share").max());
    calls.put("slices", x -> PlotlyJson.of(Plots.slices(x, fit)).split("heatmap", -1).length);
    calls.put(
        "image", x -> PlotlyJson.of(Plots.image(x.slice(0, 7), "")).split("heatmap", -1).length);
    calls.put("card", x -> ArrayCard.of(x).text().contains("from 0 to") ? 1 : 0);
    calls.put("project", x -> Projection.of(fit, x, 0).rres()[7]);
    calls.put("core", x -> Projection.core(fit, x).norm());
    calls.put("many", x -> CoreShape.fitAll(Map.of("x", x), budget).meanRre());
    calls.put(
        "write",
        x -> {
          TensorFiles.write(x, folder.resolve("x.npy"));
          return TensorFiles.read(folder.resolve("x.npy")).norm();
        });
    return calls;
  }

  @Test
  void everyCallAnswersAsOnTheDenseTensor() {
    Tensor x = events(2, 900, 40, 30, 20);
    assertTrue(x.isSparse());
    calls(CoreShape.fit(x, Shape.of(3, 3, 2)))
        .forEach(
            (name, call) ->
                assertEquals(call.applyAsDouble(x.copy()), call.applyAsDouble(x), 1e-6, name));
  }

  @Test
  void onAVastTensorEveryCallWorksOrNamesTheCause() {
    Tensor x = events(3, 3000, 300_000, 9000, 9000);
    List<String> working = new ArrayList<>();
    calls(CoreShape.on(x).withoutBound().fit(Shape.of(2, 2, 2)))
        .forEach(
            (name, call) -> {
              try {
                assertTrue(call.applyAsDouble(x) > 0, name);
                working.add(name);
              } catch (BadInputException refusal) {
                assertTrue(refusal.getMessage().contains("sparse"), name + ": " + refusal);
              }
            });
    assertEquals(
        List.of("card", "core", "curve", "greedy", "hooi", "image", "slices", "sthosvd"), working);
  }

  private void write(String name, String header, IntFunction<String> row) throws IOException {
    Files.writeString(
        folder.resolve(name),
        header + IntStream.range(0, 9000).mapToObj(row).collect(Collectors.joining()));
  }

  @Test
  void aVastTableIsFittedSavedAndRestoredInParts() throws IOException {
    write(
        "t.csv",
        "who,what,when,n\n",
        i ->
            "w%d,p%d,d%d,%d\n"
                .formatted(i, i * 7 % 9000, i * 11 % 9000, i == 5 ? 1000 : 1 + i % 3));
    Shell shell = new Shell(folder);
    String fit = "fit @t.csv --index-columns who,what,when --shape 1x1x1 --no-bound";
    assertTrue(
        shell.run(fit).err().contains("728,999,991,000 entries, the first at index [0, 0, 1]"));
    assertTrue(shell.run(fit + " --missing impute").err().contains("Imputing needs every entry"));

    JsonNode answer = shell.run(fit + " --missing zero --json --out @f.npz").json();
    assertEquals(9000, answer.get("stored_entries").asLong());
    String larger = fit.replace("1x1x1", "2x2x2") + " --missing zero";
    assertTrue(
        shell.run(larger).err().contains("54,008 numbers, and the tensor takes only 36,000"));
    assertEquals(
        0, shell.run("restore @f.npz --slice who=w5 --slice when=d55 --out @s.npy").exit());
    assertEquals(1000, TensorFiles.read(folder.resolve("s.npy")).get(35), 1e-6);
  }

  @Test
  void aRestoreThatNoDiskHoldsIsRefusedAtOnce() {
    Tensor x =
        Tensor.sparse(new int[][] {{1}, {1}, {1}, {1}}, new double[] {2}, 9000, 9000, 9000, 9000);
    FitFiles.write(
        CoreShape.on(x).withoutBound().fit(Shape.of(1, 1, 1, 1)), folder.resolve("f.npz"));
    for (String name : List.of("all.npy", "all.csv")) {
      Shell.Run run = new Shell(folder).run("restore @f.npz --out @" + name);
      assertTrue(run.exit() == 2 && run.err().contains("its disk has"), run.err());
      assertFalse(Files.exists(folder.resolve(name)));
    }
  }

  @Test
  void sparseFilesJoinRefuseAndMarkTheirRowsAsDenseOnesDo() throws IOException {
    Path tns = Files.writeString(folder.resolve("x.tns"), "1 1 1 2\n90 80 70 -9\n1 1 1 4\n");
    assertTrue(
        assertThrows(BadInputException.class, () -> TensorFiles.read(tns))
            .getMessage()
            .contains("(1, 1, 1) a second time"));
    ReadOptions mean = ReadOptions.defaults().aggregate(ReadOptions.Aggregate.MEAN);
    Tensor x = TensorFiles.read(tns, mean);
    assertTrue(x.isSparse());
    assertEquals(
        List.of(3.0, -9.0, 0.0), List.of(x.get(0, 0, 0), x.get(89, 79, 69), x.get(1, 1, 1)));

    Files.writeString(tns, "1 1 1 2\n90 80 70 -9\n");
    Tensor marked = TensorFiles.read(tns, ReadOptions.defaults().missingValue(-9));
    assertEquals(List.of(Double.NaN, 0.0), List.of(marked.get(89, 79, 69), marked.get(1, 1, 1)));
    Tensor gaps = TensorFiles.read(tns, ReadOptions.defaults().missingValue(0));
    assertEquals(List.of(-9.0, Double.NaN), List.of(gaps.get(89, 79, 69), gaps.get(1, 1, 1)));
  }

  @Test
  void eventsAreCountedAndACellWithNoneIsZero() throws IOException {
    write(
        "t.csv", "id,who,what,remark\n", i -> "%d,w%d,p%d,ok\n".formatted(i, i % 300, i * i % 100));
    double[] counts = new double[300 * 100];
    IntStream.range(0, 9000).forEach(i -> counts[i % 300 * 100 + i * i % 100]++);
    ReadOptions count = ReadOptions.defaults().aggregate(ReadOptions.Aggregate.COUNT);
    Tensor x = TensorFiles.read(folder.resolve("t.csv"), count.indexColumns("who", "what"));
    List<String> seen = x.labels().labels().get(1);
    for (int who = 0; who < 300; who++) {
      for (int what = 0; what < seen.size(); what++) {
        assertEquals(
            counts[100 * who + Integer.parseInt(seen.get(what).substring(1))], x.get(who, what));
      }
    }
    assertTrue(
        assertThrows(
                BadInputException.class, () -> TensorFiles.read(folder.resolve("t.csv"), count))
            .getMessage()
            .contains("no modes to count by"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"who,what,", "who,what,when"})
  void eventsWithoutNumbersKeepTheirHeaderBesideAnEmptyColumn(String header) throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), header + "\na,x,\nb,y,\na,x,\n");
    ReadOptions count = ReadOptions.defaults().aggregate(ReadOptions.Aggregate.COUNT);
    assertArrayEquals(
        new double[] {2, 0, 0, 1},
        TensorFiles.read(file, count.indexColumns("who", "what")).toArray());
  }

  @Test
  void totalsAreLeftOutOfASparseTable() throws IOException {
    write(
        "t.csv",
        "shop,item,n\n",
        i ->
            "s%d,i%d,%d\n".formatted(i, i, i + 1)
                + (i < 9 ? "s%d,Total,%d\n".formatted(i, i + 1) : ""));
    Tensor x =
        TensorFiles.read(
            folder.resolve("t.csv"),
            ReadOptions.defaults().indexColumns("shop", "item").notes(note -> {}));
    assertArrayEquals(new long[] {9000, 9000}, x.dims());
    assertEquals(List.of(9000L, 9000.0), List.of(x.storedEntries(), x.get(8999, 8999)));
  }

  /** Returns 1 where X is above 1 and else 0, stored as X is. */
  private static Tensor flags(Tensor x) {
    Tensor values = x.isSparse() ? Sparse.values(x) : x;
    Tensor flags =
        Tensor.of(Arrays.stream(values.toArray()).map(v -> v > 1 ? 1 : 0).toArray(), values.dims());
    return x.isSparse() ? Sparse.withValues(x, flags) : flags;
  }
}
