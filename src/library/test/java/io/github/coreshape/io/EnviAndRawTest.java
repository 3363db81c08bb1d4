package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.QUIET;
import static io.github.coreshape.io.Fixtures.assertRefused;
import static io.github.coreshape.io.Fixtures.assertSameEntries;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.ReadOptions.Dtype;
import io.github.coreshape.io.ReadOptions.Endian;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EnviAndRawTest {
  private static final String HEADER =
      "ENVI\nlines = %d\nsamples = %d\nbands = %d\ndata type = 2\nbyte order = 1\ninterleave = %s\n";

  @TempDir Path folder;

  /** Writes scene.hdr and scene.img, and returns the tensor in them. */
  private Tensor scene(String interleave, String more, long... dims) throws IOException {
    double[] values =
        new SplittableRandom(1).ints(dims[0] * dims[1] * dims[2], 0, 99).asDoubleStream().toArray();
    Tensor x = Tensor.of(values, dims);
    Tensor stored =
        switch (interleave) {
          case "bsq" -> x.permute(2, 0, 1);
          case "bil" -> x.permute(0, 2, 1);
          default -> x;
        };
    ByteBuffer bytes = ByteBuffer.allocate(2 * values.length);
    Arrays.stream(stored.toArray()).forEach(value -> bytes.putShort((short) value));
    Files.write(folder.resolve("scene.img"), bytes.array());
    Files.writeString(header(), HEADER.formatted(dims[0], dims[1], dims[2], interleave) + more);
    return x;
  }

  private Path header() {
    return folder.resolve("scene.hdr");
  }

  /** Reads with no more memory free than the entries of scene.img would take. */
  private Tensor streamed(Path file, ReadOptions options) throws IOException {
    Fixtures.leaveFree(Files.size(folder.resolve("scene.img")));
    try {
      Tensor x = TensorFiles.read(file, options);
      assertTrue(Tensors.array(x).isStreamed());
      return x;
    } finally {
      Memory.setLimit(0);
    }
  }

  @ParameterizedTest
  @CsvSource({"bsq, 37, 70, 61", "bil, 37, 70, 61", "bip, 9, 8, 7", "bsq, 30, 2, 1400"})
  void aStreamedImageIsTheSameTensor(String interleave, long rows, long columns, long bands)
      throws IOException {
    Tensor expected = scene(interleave, "", rows, columns, bands);
    Tensor x = streamed(header(), QUIET);
    assertSameEntries(expected, x);
    for (int mode = 0; mode < 3; mode++) {
      assertSameEntries(expected.slice(mode, 1), x.slice(mode, 1));
    }
    Budget budget = Budget.percent(60);
    assertEquals(CoreShape.fit(expected, budget).rre(), CoreShape.fit(x, budget).rre(), 1e-6);
  }

  @Test
  void aLargeImageInBandOrderIsStreamedFromACopy() throws IOException {
    Tensor expected = scene("bsq", "", 150, 160, 170);
    List<String> notes = new ArrayList<>();
    Fixtures.leaveFree(4 << 20);
    Tensor x;
    try {
      x = TensorFiles.read(header(), QUIET.notes(notes::add));
    } finally {
      Memory.setLimit(0);
    }
    assertTrue(
        Tensors.array(x).isStreamed() && notes.get(0).contains("temporary copy"), notes.toString());
    assertSameEntries(expected, x);
    x.close();
    assertRefused(() -> x.get(0, 0, 0), "can no longer be read");
  }

  @Test
  void theIgnoreValueIsMissingInAStreamToo() throws IOException {
    double[] values = scene("bil", "data ignore value = 7\n", 40, 30, 5).toArray();
    Tensor expected =
        Tensor.of(Arrays.stream(values).map(v -> v == 7 ? Double.NaN : v).toArray(), 40, 30, 5);
    assertTrue(Double.isNaN(expected.norm()));
    assertSameEntries(expected, streamed(header(), QUIET));
    assertSameEntries(expected, TensorFiles.read(header(), QUIET));
  }

  @Test
  void rawEntriesStreamAndMustFillTheFile() throws IOException {
    Tensor expected = scene("bip", "", 4, 5, 6);
    Path file = folder.resolve("scene.img");
    ReadOptions options = ReadOptions.defaults().dtype(Dtype.INT16).byteOrder(Endian.BIG);
    assertSameEntries(expected, streamed(file, options.dims(4, 5, 6)));
    assertRefused(() -> TensorFiles.read(file, options.dims(4, 5, 5)), "240 bytes", "takes 200");
    assertRefused(() -> TensorFiles.read(file, options), ".dims(");
  }

  @Test
  void packedEntriesThatKeepTheirSizeAreStillUnpacked() throws IOException {
    Path file = folder.resolve("x.bin");
    int count = 0;
    do {
      try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
        out.write(new byte[++count]);
      }
    } while (Files.size(file) > count);
    assertEquals(count, Files.size(file));
    assertEquals(0, TensorFiles.read(file, QUIET.dims(count).dtype(Dtype.UINT8)).norm());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aHeaderMayBeSavedByAnyEditor(String encoding) throws IOException {
    Tensor expected =
        scene("bsq", "; bands = 9\nBand  Names = {grün,\n; a } comment\n rot }", 3, 4, 2);
    String text =
        "\ufeff" + Files.readString(header()).replace("ENVI", "ENVI 5").replace("\n", " \r\n\r\n");
    Files.writeString(header(), text, Charset.forName(encoding));
    Tensor x = TensorFiles.read(header(), QUIET);
    assertSameEntries(expected, x);
    assertEquals(List.of("grün", "rot"), x.labels().labels().get(2));
  }

  @ParameterizedTest
  @CsvSource({
    "bands = 2, bands = 1, has 48 bytes",
    "bands = 2, bands = 2.000, as \"2.000\"",
    "bands = 2, bands = 2|bands = 3, more than once",
    "byte order = 1, '', does not state \"byte order\"",
    "interleave = bsq, '', does not state \"interleave\"",
    "data type = 2, data type = 6, complex",
    "ENVI, ENVI|data ignore value = -9.999;5|data ignore value = x, more than once",
    "ENVI, 'ENVI|data ignore value = -9,5', one number",
    "ENVI, ENVI|wavelength = {1, never close",
    "ENVI, ENVI|data gain values = {2}, for each band",
    "ENVI, 'ENVI|major frame offsets = {8, 0}', not supported",
    "ENVI, ENVI|file type = TIFF, not supported"
  })
  void aHeaderThatLeavesDoubtIsRefused(String old, String changed, String cause)
      throws IOException {
    scene("bsq", "", 3, 4, 2);
    Files.writeString(
        header(), Files.readString(header()).replace(old, changed.replace('|', '\n')));
    assertRefused(() -> TensorFiles.read(header(), QUIET), cause);
  }

  @Test
  void whatIsNotAppliedIsNoted() throws IOException {
    scene("bsq", "bbl = {1, 0}\nwavelength = {400}\n", 3, 4, 2);
    List<String> notes = new ArrayList<>();
    TensorFiles.read(header(), QUIET.notes(notes::add));
    assertEquals(2, notes.size(), notes.toString());
    assertTrue(notes.get(0).contains("wavelength") && notes.get(1).contains("bad"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"bsq", "bil", "bip"})
  void gainsAndOffsetsHoldForEachBandAndAfterTheMark(String interleave) throws IOException {
    String more =
        "data gain values = {2, 0.5, 1}\ndata offset values = {0, -7, 1}\ndata ignore value = 5";
    double[] values = scene(interleave, more, 90, 70, 3).toArray();
    double[] gains = {2, 0.5, 1};
    double[] offsets = {0, -7, 1};
    Arrays.setAll(
        values, at -> values[at] == 5 ? Double.NaN : values[at] * gains[at % 3] + offsets[at % 3]);
    assertArrayEquals(values, TensorFiles.read(header(), QUIET).toArray());
    assertArrayEquals(values, streamed(header(), QUIET).toArray());
  }

  @Test
  void aReflectanceScaleFactorDivides() throws IOException {
    Tensor stored = scene("bsq", "reflectance scale factor = 4", 3, 4, 2);
    assertEquals(stored.get(2, 1, 1) / 4, TensorFiles.read(header(), QUIET).get(2, 1, 1));
  }

  @Test
  void aSpectralLibraryIsAMatrix() throws IOException {
    String more =
        "file type = ENVI Spectral Library\nspectra names = {a, b}\nwavelength = {1.50, 2, 3}";
    Tensor expected = scene("bsq", more, 2, 3, 1).slice(2, 0);
    Tensor x = TensorFiles.read(header(), QUIET);
    assertSameEntries(expected, x);
    assertEquals(List.of(List.of("a", "b"), List.of("1.5", "2", "3")), x.labels().labels());
  }

  @Test
  void theDataIsFoundBesideItsHeader() throws IOException {
    Tensor expected = scene("bsq", "", 3, 4, 2);
    Path other = Files.copy(folder.resolve("scene.img"), folder.resolve("scene.dat"));
    assertRefused(() -> TensorFiles.read(header()), "\"scene.img\", \"scene.dat\"");
    assertSameEntries(expected, TensorFiles.read(other));
    Path table = Files.writeString(folder.resolve("scene.csv"), "1.5,2.5\n3.5,4.5\n");
    assertEquals(4, TensorFiles.read(table).size());
    Files.delete(other);
    Files.delete(folder.resolve("scene.img"));
    assertRefused(() -> TensorFiles.read(header()), "only a header");
  }

  @ParameterizedTest
  @CsvSource({"x.hdf, 0e031301, HDF4", "x.grb, 4752494200000002, GRIB", "x.hdr, 5c010000, Analyze"})
  void anotherFormatIsNamedAndNotCalledDamaged(String name, String start, String format)
      throws IOException {
    byte[] bytes = Arrays.copyOf(HexFormat.of().parseHex(start), 348);
    Path file = Files.write(folder.resolve(name), bytes);
    assertRefused(() -> TensorFiles.read(file), format, "is not supported");
  }
}
