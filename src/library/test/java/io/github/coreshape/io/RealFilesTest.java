package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.QUIET;
import static io.github.coreshape.io.Fixtures.ROOT;
import static io.github.coreshape.io.Fixtures.assertRefused;
import static io.github.coreshape.io.Fixtures.assertSameEntries;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.array.NpyHeader;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Reads what NumPy, SciPy, h5py, hdf5storage, nibabel, Pillow, tifffile, pandas and pyttb wrote.
 */
class RealFilesTest {
  @TempDir Path folder;

  static List<String> same() throws IOException {
    return Fixtures.names("same");
  }

  static List<String> other() throws IOException {
    return Fixtures.names("other").stream().filter(name -> !name.equals("white.tif")).toList();
  }

  @ParameterizedTest
  @MethodSource("same")
  void oneTensorInEveryFormatGivesOneFit(String name) {
    Tensor x = TensorFiles.read(ROOT.resolve("same/" + name), QUIET);
    assertSameEntries(Fixtures.same(), x);
    Fit expected = CoreShape.fit(Fixtures.same(), Budget.of(50));
    Fit fit = CoreShape.fit(x, Budget.of(50));
    assertEquals(expected.shape(), fit.shape());
    assertEquals(expected.rre(), fit.rre(), 1e-9);
  }

  @ParameterizedTest
  @MethodSource("other")
  void givesWhatTheToolItselfReads(String name) {
    Tensor expected = TensorFiles.read(ROOT.resolve("expected.npz"), QUIET.variable(name));
    ReadOptions options = name.equals("matrix.tns") ? QUIET.order(ReadOptions.Order.C) : QUIET;
    Tensor x = TensorFiles.read(ROOT.resolve("other/" + name), options);
    assertArrayEquals(expected.dims(), x.dims());
    // JPEG decoders may round differently.
    assertArrayEquals(expected.toArray(), x.toArray(), name.endsWith(".jpg") ? 2 : 0);
  }

  @Test
  void extremeIntegersKeepTheirSign() {
    assertEquals(0x1p64, TensorFiles.read(ROOT.resolve("other/u8.npy")).get(0, 1));
    assertEquals(-128, TensorFiles.read(ROOT.resolve("other/i1.npy")).get(0, 0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"two.npz", "two.mat", "two73.mat", "two.h5"})
  void severalArraysAreListedAndOneIsPicked(String name) {
    Path file = ROOT.resolve("special/" + name);
    assertRefused(
        () -> TensorFiles.read(file, QUIET), "\"x\" (6x5x3)", "\"y\" (5x3)", "--variable");
    assertRefused(() -> TensorFiles.read(file), "ReadOptions.defaults().variable(\"x\")");
    assertRefused(() -> TensorFiles.read(file, QUIET.variable("z")), "no array \"z\"", "\"y\"");
    assertSameEntries(Fixtures.same(), TensorFiles.read(file, QUIET.variable("x")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"nifti2.nii", "newest.h5"})
  void newerVersionsAreRead(String name) {
    assertSameEntries(Fixtures.same(), TensorFiles.read(ROOT.resolve("special/" + name), QUIET));
  }

  @Test
  void cellsGoByMatlabsNames() {
    Path file = ROOT.resolve("special/cell.mat");
    assertSameEntries(Fixtures.same(), TensorFiles.read(file, QUIET.variable("runs{2}")));
  }

  @ParameterizedTest
  @CsvSource({
    "complex.npy, complex numbers",
    "complex.mat, complex numbers",
    "complex73.mat, complex numbers",
    "complex.h5, complex numbers",
    "complex.nii, complex numbers",
    "objects.npy, pickled",
    "pickle.npy, pickled",
    "records.npy, structured",
    "words.npy, <U1",
    "scalar.npy, one number",
    "hollow.npy, empty",
    "v4.mat, MATLAB 4",
    "animated.gif, animated GIF",
    "huge.h5, 8 PB",
    "cut.jpg, truncated",
    "sizes, 0.png is 4 high",
    "absent.npy, no file"
  })
  void refusalsNameTheCause(String name, String cause) {
    assertRefused(() -> TensorFiles.read(ROOT.resolve("special/" + name)), cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "c.npy",
        "packed.npz",
        "plain.nii",
        "big.nii.gz",
        "v5.mat",
        "v7.mat",
        "v73.mat",
        "plain.h5",
        "gzip.h5",
        "rgb.png",
        "rgb.tif",
        "pages.tif",
        "dense.tns",
        "sparse.tns",
        "numbered.csv.gz"
      })
  void truncatedFilesAreRefused(String name) throws IOException {
    byte[] bytes = Files.readAllBytes(ROOT.resolve("same/" + name));
    for (int length : new int[] {0, 5, bytes.length / 2, bytes.length - 50}) {
      Path file = Files.write(folder.resolve(name), Arrays.copyOf(bytes, length));
      assertRefused(() -> TensorFiles.read(file, QUIET));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"c.npy", "v7.mat", "gzip.h5", "folder", "long.csv"})
  void anInterruptIsNoBadInput(String name) {
    Thread.currentThread().interrupt();
    try {
      assertThrows(
          CancellationException.class, () -> TensorFiles.read(ROOT.resolve("same/" + name), QUIET));
    } finally {
      Thread.interrupted();
    }
  }

  @Test
  void aFolderNamesItsImagesAndItsStrays() {
    List<String> notes = new ArrayList<>();
    Tensor x = TensorFiles.read(ROOT.resolve("same/folder"), QUIET.notes(notes::add));
    assertEquals(List.of("image", "row", "column"), x.labels().names());
    assertEquals("obj1__10.png", x.labels().label(0, 2));
    assertTrue(notes.get(0).contains("readme.txt"), notes.toString());
  }

  @Test
  void aHeaderThatClaimsTooMuchIsRefusedBeforeAllocating() throws IOException {
    Path file = Files.write(folder.resolve("x.npy"), NpyHeader.of("<f8", 1000, 1000, 1000));
    assertRefused(() -> TensorFiles.read(file), "claims a 1000x1000x1000", "8,000,000,000 bytes");
  }

  @Test
  void aChangedByteInAnArchiveIsNoticed() throws IOException {
    byte[] bytes = Files.readAllBytes(ROOT.resolve("same/plain.npz"));
    bytes[bytes.length / 2]++;
    Path file = Files.write(folder.resolve("x.npz"), bytes);
    assertRefused(() -> TensorFiles.read(file), "checksum");
  }

  @Test
  void moreThanTwoBillionEntriesStayInTheFile() throws IOException {
    Path path = folder.resolve("large.npy");
    byte[] header = NpyHeader.of("|u1", 2100, 1024, 1024);
    var options =
        List.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE, StandardOpenOption.SPARSE);
    try (FileChannel file = FileChannel.open(path, Set.copyOf(options))) {
      file.write(ByteBuffer.wrap(header));
      file.write(ByteBuffer.wrap(new byte[] {7}), header.length + (2100L << 20) - 1);
    }
    Memory.setLimit(1L << 30);
    try (Tensor x = TensorFiles.read(path)) {
      assertTrue(Tensors.array(x).isStreamed());
      assertEquals(7, x.get(2099, 1023, 1023));
    } finally {
      Memory.setLimit(0);
    }
  }

  @ParameterizedTest
  @CsvSource({"kinetic, 303636681590", "covid, 70635.1563042", "fmri, 51260083016"})
  void samplesHaveTheNormsThatNumpyFinds(String name, double squaredNorm) {
    assumeTrue(Files.exists(Samples.folder().resolve("Kinetic.npy")), "Skipped: no samples here.");
    Tensor x = TensorFiles.read("sample:" + name);
    assertEquals(1, x.norm() * x.norm() / squaredNorm, 1e-11);
    assertEquals(Samples.about(name).modeNames(), x.labels().names());
  }

  @Test
  void anUnknownSampleGetsTheNames() {
    assertRefused(() -> TensorFiles.read("sample:pines"), "\"pines\"", "indian-pines, kinetic");
  }

  @Test
  void anArrayOfAnUnknownTypeDoesNotBlockTheOthers() throws IOException {
    byte[] header =
        """
      {"q": {"dtype": "F4", "shape": [2, 4], "data_offsets": [0, 4]},
       "w": {"dtype": "F32", "shape": [2], "data_offsets": [4, 12]}}"""
            .getBytes(StandardCharsets.UTF_8);
    ByteBuffer bytes = ByteBuffer.allocate(header.length + 20).order(ByteOrder.LITTLE_ENDIAN);
    bytes.putLong(header.length).put(header).putInt(0).putFloat(1.5f).putFloat(-2);
    Path file = Files.write(folder.resolve("m.safetensors"), bytes.array());
    assertArrayEquals(new double[] {1.5, -2}, TensorFiles.read(file, QUIET).toArray());
    assertRefused(() -> TensorFiles.read(file, QUIET.variable("q")), "\"F4\"", "not supported");
  }

  @Test
  void theIndexOfAShardedModelIsKnown() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("model.safetensors.index.json"),
            "{\n \"metadata\": {\"total_size\": 8},\n \"weight_map\": {\"w\": \"model-00001-of-00002.safetensors\"}}");
    assertRefused(() -> TensorFiles.read(file), "shards");
    assertRefused(() -> CoreShape.onAll(file).fit(Budget.percent(10)), "shards");
  }

  @Test
  void aMissingFileIsNamedWithTheFolderThatWasSearched() {
    assertRefused(
        () -> TensorFiles.read("absent.csv"),
        "absent.csv in the folder " + Path.of("").toAbsolutePath());
  }

  @Test
  void aMarkThatIsStatedAsADoubleIsFoundAmongFloats() throws IOException {
    ByteBuffer nc =
        ByteBuffer.allocate(124).put("CDF\1".getBytes(StandardCharsets.UTF_8)).putInt(0);
    nc.putInt(10)
        .putInt(1)
        .putInt(1)
        .putInt('n' << 24)
        .putInt(2)
        .putLong(0); // The dimension n = 2.
    nc.putInt(11).putInt(1).putInt(1).putInt('v' << 24).putInt(1).putInt(0); // The variable v(n).
    nc.putInt(12).putInt(1).putInt(13).put("missing_value\0\0\0".getBytes(StandardCharsets.UTF_8));
    nc.putInt(6)
        .putInt(1)
        .putDouble(1e20)
        .putInt(5)
        .putInt(8)
        .putInt(116)
        .putFloat(1e20f)
        .putFloat(3);
    Path file = Files.write(folder.resolve("x.nc"), nc.array());
    assertArrayEquals(new double[] {Double.NaN, 3}, TensorFiles.read(file, QUIET).toArray());
  }
}
