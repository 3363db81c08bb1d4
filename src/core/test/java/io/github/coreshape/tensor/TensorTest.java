package io.github.coreshape.tensor;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tree.TreeSvd;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.memory.conf.WorkspaceConfiguration;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

class TensorTest {
  @Property(seed = "1", tries = 300)
  void everyLayoutGivesTheEntriesOfTheDefinition(@ForAll long seed) {
    Random random = new Random(seed);
    Plain plain = Layouts.wholeNumbers(random, Plain.dims(random, 1, 5, 5));
    Tensor x = Layouts.any(random, plain);
    int mode = random.nextInt(x.order());
    long[] index = Arrays.stream(plain.dims).map(random::nextLong).toArray();

    assertArrayEquals(plain.values, x.toArray());
    assertEquals(plain.get(index), x.get(index));
    assertEquals(Math.sqrt(plain.squaredNorm()), x.norm(), 1e-9);
    assertEquals(plain.squaredNorm(), x.inner(Layouts.any(random, plain)));
    double[][] unfolded = plain.unfold(mode).getData();
    assertArrayEquals(
        Arrays.stream(unfolded).flatMapToDouble(Arrays::stream).toArray(),
        x.unfold(mode).toArray());
    assertArrayEquals(plain.values, x.unfold(mode).fold(mode, x.dims()).toArray());
    assertArrayEquals(unfolded[(int) index[mode]], x.slice(mode, index[mode]).toArray());
  }

  @Property(seed = "2", tries = 300)
  void modeProductsMatchTheDefinition(@ForAll long seed) {
    Random random = new Random(seed);
    checkProducts(random, Plain.dims(random, 1, 4, 7));
  }

  /** Long, thin, tall and wide modes take different ways through the panels. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "3x70000",
        "70000x3",
        "2x30000x3",
        "900x70x3",
        "5x40x1300",
        "30x30x17x20",
        "200000"
      })
  void modeProductsMatchOverManyPanels(String dims) {
    for (int seed = 0; seed < 4; seed++) {
      checkProducts(
          new Random(seed * 7919L),
          Arrays.stream(dims.split("x", -1)).mapToLong(Long::parseLong).toArray());
    }
  }

  /** A product of a few million multiplications is halved along whichever side is longest. */
  @ParameterizedTest
  @ValueSource(strings = {"250x90x70", "90x250x70", "70x90x250", "101x103x105"})
  void halvedProductsMatchTheDefinition(String sides) {
    long[] side = Arrays.stream(sides.split("x", -1)).mapToLong(Long::parseLong).toArray();
    Random random = new Random(side[0]);
    Plain a = Layouts.wholeNumbers(random, side[0], side[1]);
    Plain b = Layouts.wholeNumbers(random, side[1], side[2]);
    Plain before = Layouts.wholeNumbers(random, side[0], side[2]);
    Plain product = b.times(0, a);
    Tensor c = before.tensor();
    Blas.multiply(Tensors.matrix(a.tensor()), Tensors.matrix(b.tensor()), 2, Tensors.matrix(c));
    assertArrayEquals(
        Plain.of(before.dims, at -> product.get(at) + 2 * before.get(at)).values, c.toArray());
  }

  private static void checkProducts(Random random, long[] dims) {
    Plain plain = Layouts.wholeNumbers(random, dims);
    Tensor x = Layouts.any(random, plain);
    for (int mode = 0; mode < dims.length; mode++) {
      Plain matrix = Layouts.wholeNumbers(random, random.nextInt(1, 5), dims[mode]);
      assertArrayEquals(
          plain.times(mode, matrix).values, x.times(mode, Layouts.any(random, matrix)).toArray());
    }
  }

  @Property(seed = "3", tries = 30)
  void aTightMemoryLimitChangesNoProjection(@ForAll long seed) {
    Random random = new Random(seed);
    Plain expected = Layouts.wholeNumbers(random, random.nextBoolean() ? 1 : 12, 40, 30, 50);
    Tensor x = Layouts.onDisk(expected, ElementType.INT16, seed % 2 == 0, ByteOrder.nativeOrder());
    Map<Integer, Tensor> factors = new HashMap<>();
    int skipped = random.nextInt(5);
    for (int mode = 0; mode < 4; mode++) {
      if (mode != skipped) {
        Plain matrix = Layouts.wholeNumbers(random, x.dim(mode) / 4 + 1, x.dim(mode));
        expected = expected.times(mode, matrix);
        factors.put(mode, matrix.tensor().permute(1, 0));
      }
    }
    Block.freeUnreachable();
    Memory.setLimit(Ledger.used() + 900_000);
    try {
      assertArrayEquals(expected.values, ModeProducts.project(x, factors).toArray());
    } finally {
      Memory.setLimit(0);
    }
  }

  @Test
  void matricizesAsNd4jPermutesAndReshapes() {
    Tensor x = Plain.random(new Random(4), 2, 3, 4, 5).tensor();
    INDArray expected = x.toINDArray().permute(1, 3, 0, 2).dup('c').reshape(15, 8);
    assertEquals(expected, x.matricize(1, 3).toINDArray());
  }

  @ParameterizedTest
  @EnumSource(ElementType.class)
  void takesNd4jArraysOfEveryTypeAndLayout(ElementType type) {
    INDArray array = Nd4j.arange(60).reshape(3, 4, 5).castTo(type.inNd4j());
    INDArray view = array.get(NDArrayIndex.interval(1, 3), NDArrayIndex.point(2));
    for (INDArray given : List.of(array, array.dup('f'), array.permute(2, 0, 1), view)) {
      assertArrayEquals(
          Plain.of(given.shape(), given::getDouble).values, Tensor.of(given).toArray());
    }
  }

  @Test
  void refusesNd4jArraysWhoseMemoryIsGone() {
    INDArray closed = Nd4j.ones(40, 50);
    INDArray view = closed.getRow(3);
    closed.close();
    for (INDArray gone : List.of(closed, view)) {
      assertTrue(
          assertThrows(BadInputException.class, () -> Tensor.of(gone))
              .getMessage()
              .contains("was closed"));
    }
    WorkspaceConfiguration room = WorkspaceConfiguration.builder().initialSize(1 << 16).build();
    INDArray old;
    try (MemoryWorkspace first = Nd4j.getWorkspaceManager().getAndActivateWorkspace(room, "w")) {
      old = Nd4j.ones(2, 2);
      assertTrue(first.isScopeActive() && old.isAttached());
      assertEquals(2, Tensor.of(old).norm());
    }
    assertThrows(BadInputException.class, () -> Tensor.of(old));
    try (MemoryWorkspace again = Nd4j.getWorkspaceManager().getAndActivateWorkspace(room, "w")) {
      assertTrue(again.isScopeActive() && Nd4j.zeros(2, 2).isAttached());
      assertTrue(
          assertThrows(BadInputException.class, () -> Tensor.of(old))
              .getMessage()
              .contains("reused"));
    }
  }

  /** Java sees native memory through windows of 1 GB; BLAS sees it whole. */
  @Test
  void entriesPastEachGigabyteAndPast2To31StayApart() {
    assumeTrue(Ledger.fits(3e9), "Skipped: this needs 3 GB of memory.");
    long[] places = {5, (1L << 30) - 1, 1L << 30, (1L << 30) + 5, (1L << 31) + 5, 2_199_999_999L};
    NdArray bytes = NdArray.zeros(ElementType.UINT8, false, 2200, 1_000_000);
    for (int i = 0; i < places.length; i++) {
      ((Storage.InMemory) bytes.storage()).block().bytes(places[i], 1).put((byte) (i + 1));
    }
    try (Tensor x = Tensor.of(bytes)) {
      for (int i = 0; i < places.length; i++) {
        assertEquals(i + 1, x.get(places[i] / 1_000_000, places[i] % 1_000_000));
      }
      assertEquals(Math.sqrt(1 + 4 + 9 + 16 + 25 + 36), x.norm(), 1e-12);
    }
    try (Block doubles = Block.doubles(275_000_000)) {
      for (long place : places) {
        doubles.set(place / 8, (double) place);
        assertEquals((double) place, doubles.at(place / 8).get());
      }
    }
  }

  @Test
  void readsTheExtremesOfNarrowTypes() {
    ByteBuffer ones = ByteBuffer.allocate(8).putLong(0, -1);
    assertEquals(0x1p64, ElementType.UINT64.get(ones, 0));
    assertEquals(4294967295.0, ElementType.UINT32.get(ones, 0));
    assertEquals(Double.NaN, ElementType.FLOAT16.get(ones, 0));
    assertEquals(-65504, ElementType.FLOAT16.get(ones.putChar(0, (char) 0xfbff), 0));
    assertEquals(0x1p-24, ElementType.FLOAT16.get(ones.putChar(0, (char) 1), 0));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void hasANormWhereSquaresDoNot(double unit) {
    assertEquals(5, Tensor.of(new double[] {3 * unit, -4 * unit}, 2).norm() / unit, 1e-14);
  }

  @Test
  void namesTheFirstNanWhateverTheLayout() {
    Plain plain =
        Plain.of(new long[] {2, 3}, i -> i[0] + 2 * i[1] == 4 || i[0] == 1 ? Double.NaN : 1);
    Tensor x = Layouts.onDisk(plain, ElementType.FLOAT64, true, ByteOrder.nativeOrder());
    refused("in 4 entries, the first at index [0, 2]", x::checkFinite);
    refused("infinity in 1 entry", Tensor.of(new double[] {1, 1 / 0.0}, 2)::checkFinite);
  }

  @Test
  void refusesWhatMakesNoSense() {
    Tensor x = Plain.random(new Random(5), 2, 3).tensor();
    refused("has 6 entries, but 2", () -> Tensor.of(new double[2], 2, 3));
    refused("empty", () -> Tensor.of(new double[0], 2, 0));
    refused("no mode 2", () -> x.unfold(2));
    refused("repeat", () -> x.matricize(0, 0));
    refused("[2, 0] is outside", () -> x.get(2, 0));
    refused("Index 3 is outside mode 1", () -> x.slice(1, 3));
    refused("length 2", () -> x.times(0, x));
    refused("1 names for 2 modes", () -> x.withModeNames("one"));
    refused("8 PB", () -> NdArray.zeros(ElementType.FLOAT64, false, 100000, 100000, 100000));
    x.close();
    assertThrows(IllegalStateException.class, () -> x.get(0, 0));
  }

  @Test
  void droppedTensorsAreFreedBeforeTheyPileUp() {
    Block.freeUnreachable();
    long before = Ledger.used();
    long peak = 0;
    for (int run = 0; run < 100; run++) {
      assertEquals(0, NdArray.zeros(ElementType.FLOAT64, false, 1 << 20).get(run));
      peak = Math.max(peak, Ledger.used() - before);
    }
    // A collection comes at the latest when twice the live memory and 256 MB more are in use.
    assertTrue(peak <= before + (264 << 20), "800 MB were made, and the peak was " + peak);
  }

  private static void refused(String cause, Executable call) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    assertTrue(message.contains(cause), message);
  }

  @Test
  void closingAViewOrAPartOfADecompositionLeavesItsSourceWhole() {
    Tensor x = Tensor.of(new double[] {1, 2, 3, 4}, 2, 2);
    Tucker tucker = Hosvd.of(x).truncate(Shape.of(2, 2));
    TensorTrain train = TreeSvd.ofTrain(x).truncate(Shape.of(2));
    List.of(
            x.withName("a"),
            x.withModeNames("a", "b"),
            x.withLabels(0, List.of("a", "b")),
            x.masked(x),
            tucker.core(),
            tucker.factor(0),
            train.core(1))
        .forEach(Tensor::close);
    assertEquals(4, x.get(1, 1));
    assertEquals(4, tucker.get(1, 1), 1e-12);
    assertEquals(4, train.get(1, 1), 1e-12);
    Tensor slice = x.withModeNames("a", "b").slice(0, 1);
    slice.close();
    assertThrows(IllegalStateException.class, () -> slice.get(0));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStreamedFileThatIsRewrittenOrReplacedIsRefused(boolean replace, @TempDir Path folder)
      throws IOException {
    Path file = Files.write(folder.resolve("x.raw"), new byte[] {1, 2, 3, 4});
    FileTime saved = Files.getLastModifiedTime(file);
    Tensor x =
        Tensor.of(
            new NdArray(
                FileStorage.of(file, 0, ElementType.UINT8, ByteOrder.nativeOrder()), false, 2, 2));
    assertEquals(4, x.get(1, 1));
    Path other = Files.write(replace ? folder.resolve("y.raw") : file, new byte[] {5, 6, 7, 8});
    Files.setLastModifiedTime(
        other, replace ? saved : FileTime.fromMillis(saved.toMillis() + 2000));
    Files.move(other, file, StandardCopyOption.REPLACE_EXISTING);
    assertTrue(assertThrows(BadInputException.class, x::toArray).getMessage().contains("changed"));
  }
}
