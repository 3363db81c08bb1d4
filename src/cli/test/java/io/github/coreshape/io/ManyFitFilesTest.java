package io.github.coreshape.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fits;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.array.StoredType;
import io.github.coreshape.io.reader.ArrayFile;
import io.github.coreshape.io.stream.StoredBytes;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Safetensors, and the way from a file of many arrays through fit-all and restore. */
class ManyFitFilesTest {
  private static final Path SAVED = Path.of("src/library/test/resources/saved/many-v1");

  @TempDir Path folder;

  private Shell.Run run(String call) {
    return new Shell(folder).run(call);
  }

  private void assertRefused(String cause, String call) {
    Shell.Run run = run(call);
    assertEquals(2, run.exit(), run.err());
    assertTrue(run.err().contains(cause), run.err());
  }

  private Tensor read(String file, String name) {
    return TensorFiles.read(folder.resolve(file), ReadOptions.defaults().variable(name));
  }

  private void python(String task) throws IOException, InterruptedException {
    Fixtures.python(
        "import runpy; runpy.run_path('src/library/test/python/many_files.py', run_name='__main__')",
        folder,
        Path.of(task));
  }

  @Test
  void eachFormatComesBackAsItsLibraryWroteIt() throws IOException, InterruptedException {
    python("write");
    assertArrayEquals(
        TensorFiles.read(folder.resolve("brain.npy")).toArray(),
        read("x.safetensors", "brain").toArray());
    assertEquals(5, read("x.safetensors", "index").dim(0));
    for (String kind : new String[] {"npz", "h5", "nc", "mat", "safetensors"}) {
      String call = "fit-all @x." + kind + " --budget 30% --json --out @fits.npz";
      if (kind.matches("h5|mat")) {
        assertRefused("\"words\"", call.replace("30%", "1")); // Before the budget.
        call += " --leave-out w*" + (kind.equals("mat") ? " --leave-out z" : "");
      }
      Shell.Run fit = run(call);
      Files.writeString(folder.resolve("answer.json"), fit.json().toString());

      assertEquals(0, run("restore @fits.npz --out @back.safetensors").exit());
      assertEquals(
          kind.equals("safetensors") ? 2 : 0, run("restore @fits.npz --out @back.npz").exit());
      python(kind);
    }
    assertEquals(0, run("fit-all @words.npz --max-rre 0.1 --weight c*=2 --out @fits.npz").exit());
    assertRefused("safetensors lacks", "restore @fits.npz --out @back.safetensors");
    assertEquals(0, run("restore @fits.npz --out @back.npz").exit());
    Fixtures.python(
        "import sys, numpy; assert list(numpy.load(sys.argv[1])['words']) == ['a', 'bc']",
        folder.resolve("back.npz"));
  }

  @Test
  void streamedIntegersThatMightBeRoundedAreRefused() {
    Plain large = Plain.of(new long[] {2, 2}, index -> 0x1p62);
    Tensor x = Layouts.onDisk(large, ElementType.INT64, false, ByteOrder.LITTLE_ENDIAN);
    assertThrows(
        BadInputException.class,
        () -> StoredBytes.write(x, x.type(), OutputStream.nullOutputStream()));
  }

  @ParameterizedTest
  @CsvSource({"x.npz, ids swapped", "x.mat, ids"})
  void largeIntegersKeepEveryDigitInAnyLayout(String file, String names)
      throws IOException, InterruptedException {
    String arrays =
        """
        import sys, numpy, scipy.io, safetensors.numpy
        folder, ids = sys.argv[1], 2**62 + numpy.arange(24).reshape(2, 3, 4)
        """;
    Fixtures.python(
        arrays
            + """
            both = {'x': numpy.eye(9), 'ids': numpy.asfortranarray(ids)}
            numpy.savez(folder + '/x.npz', **both, swapped=ids.astype('>u8'))
            scipy.io.savemat(folder + '/x.mat', both)
            """,
        folder);
    assertEquals(0, run("fit-all @" + file + " --match x --budget 50 --out @fits.npz").exit());
    assertEquals(0, run("restore @fits.npz --out @back.safetensors").exit());
    Fixtures.python(
        arrays
            + """
            back = safetensors.numpy.load_file(folder + '/back.safetensors')
            for name in sys.argv[2].split():
                assert back[name].tolist() == ids.tolist(), name
            """,
        folder,
        Path.of(names));
  }

  @Test
  void theFirstVersionOfTheFormatStillOpens() throws IOException {
    Fits.restore(SAVED.resolve("fits.npz"), folder.resolve("back.safetensors"));
    Files.copy(SAVED.resolve("restored.safetensors"), folder.resolve("then.safetensors"));
    try (ArrayFile then = ArrayFile.open(folder.resolve("then.safetensors"));
        ArrayFile now = ArrayFile.open(folder.resolve("back.safetensors"))) {
      assertEquals(then.names(), now.names());
      assertEquals(Map.of("format", "pt"), now.metadata());
      then.names().forEach(name -> assertEquals(then.statedType(name), now.statedType(name)));
    }
    for (String name : new String[] {"conv", "matrix", "half", "brain", "bias", "index"}) {
      assertArrayEquals(
          read("then.safetensors", name).toArray(), read("back.safetensors", name).toArray(), 1e-6);
    }
  }

  @Test
  void savedFitsRefuseWhatIsNotForThem() throws IOException {
    Tensor x = Samples.synthetic(1, 9, 8, 7);
    Fits fits = CoreShape.fitAll(Map.of("x", x), Budget.percent(30));
    fits.save(folder.resolve("fits.npz"));
    Fits.restore(folder.resolve("fits.npz"), folder.resolve("x.npz"));
    assertEquals(0, fits.byName().get("x").decomposition().rre(read("x.npz", "x")), 1e-28);
    assertRefused("restore", "fit @fits.npz --budget 50");
    assertRefused("restore", "fit-all @fits.npz --budget 50");
    assertRefused("restore", "project @fits.npz @x.npz --mode 0 --out @p.csv");
    assertRefused(".safetensors or .npz", "restore @fits.npz --out @x.npy");
    assertRefused("only --out", "restore @fits.npz --out @y.npz --slice 0=1");
    assertRefused("overwrite", "restore @fits.npz --out @fits.npz");
    assertRefused("overwrite", "fit-all @x.npz --budget 50 --out @x.npz");
    assertRefused("exactly one", "fit-all @x.npz");
    assertRefused("GLOB=W", "fit-all @x.npz --budget 50 --weight x");
    assertRefused("write a number", "fit-all @x.npz --budget 50 --weight x=1,5");
    byte[] bytes = Files.readAllBytes(folder.resolve("fits.npz"));
    bytes[300] ^= 1;
    Files.write(folder.resolve("fits.npz"), bytes);
    assertRefused("damaged", "restore @fits.npz --out @y.npz");
    assertFalse(Files.exists(folder.resolve("y.npz")));
    Npz.write(
        Files.newOutputStream(folder.resolve("new.npz")),
        Map.of(Npz.MANY_META, Npz.ofText("{\"format_version\": 2}")));
    assertRefused("update coreshape", "restore @new.npz --out @y.npz");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'a':{'dtype':'F32','shape':[2,2],'data_offsets':[0,16]}}|15|truncated
          {'a':{'dtype':'F32','shape':[2,2],'data_offsets':[0,16]}}|17|bytes after
          {'a':{'dtype':'F32','shape':[2,2],'data_offsets':[4,20]}}|20|unused bytes
          {'a':{'dtype':'F32','shape':[2,3],'data_offsets':[0,16]}}|16|do not fit
          {'a':{'dtype':'F32','shape':[-2,-2],'data_offsets':[0,16]}}|16|no counts
          {'a':{'dtype':'F32','shape':[4294967296,4294967296],'data_offsets':[0,0]}}|0|impossible
          {'a':{'dtype':'U8','shape':[4],'data_offsets':[0,4]},'b':{'dtype':'U8','shape':[4],'data_offsets':[2,6]}}|6|overlaps
          {'a':{'dtype':'U8','shape':[4],'data_offsets':[0,4]},'a':{'dtype':'I8','shape':[4],'data_offsets':[0,4]}}|4|Duplicate
          {'a':{'dtype'|0|damaged
          [1]|0|lists no arrays
          """)
  void damagedSafetensorsAreRefused(String header, int dataBytes, String cause) throws IOException {
    byte[] text = header.replace('\'', '"').getBytes(UTF_8);
    ByteBuffer file =
        ByteBuffer.allocate(8 + text.length + dataBytes).order(ByteOrder.LITTLE_ENDIAN);
    Files.write(folder.resolve("x.safetensors"), file.putLong(text.length).put(text).array());
    assertRefused(cause, "fit @x.safetensors --budget 4");
    assertRefused(cause, "fit-all @x.safetensors --budget 4");
  }

  @Test
  void everyCutOfAFileIsRefused() throws IOException {
    byte[] whole = Files.readAllBytes(SAVED.resolve("restored.safetensors"));
    for (int length = 1; length < whole.length; length += 1 + length / 2) {
      Files.write(folder.resolve("x.safetensors"), Arrays.copyOf(whole, length));
      assertRefused("truncated", "fit-all @x.safetensors --budget 30%");
    }
  }

  @Test
  void picklesAreSentToSafetensors() throws IOException {
    try (var zip = new ZipOutputStream(Files.newOutputStream(folder.resolve("new.pt")))) {
      zip.putNextEntry(new ZipEntry("new/data.pkl"));
    }
    Files.writeString(folder.resolve("old.pth"), "\u0080\2\u008a\n", ISO_8859_1);
    for (String call :
        new String[] {"fit @new.pt", "fit-all @new.pt", "fit @old.pth", "fit-all @old.pth"}) {
      assertRefused("safetensors.torch.save_model", call + " --budget 10%");
    }
  }

  @Test
  void bf16RoundsToEvenAndStaysFinite() {
    double[] values = {1, 1 + 0x1p-8, 1 + 0x3p-8, 1 + 0x1p-8 + 0x1p-40, -1e300, 0x1p-133};
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    StoredType.BF16.write(out, runs -> runs.accept(values, values.length));
    assertEquals("803f803f823f813f7fff0100", HexFormat.of().formatHex(out.toByteArray()));
  }
}
