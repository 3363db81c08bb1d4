package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.QUIET;
import static io.github.coreshape.io.Fixtures.ROOT;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.FitFiles;
import io.github.coreshape.SpectraFiles;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.tensor.Memory;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Any bytes give a result or the one input exception. The system property {@code coreshape.fuzz}
 * sets the rounds for each file.
 */
class FuzzTest {
  private static final int ROUNDS = Integer.getInteger("coreshape.fuzz", 80);
  private static final List<String> PIECES =
      List.of(
          ",",
          ";",
          "\t",
          " ",
          "\n",
          "\"",
          "#",
          ".",
          "-",
          "e",
          "0",
          "1",
          "NA",
          "inf",
          "(",
          "\0",
          "\n\n,",
          "99999999999",
          "9999999999999999999999",
          "1e999",
          "1,5",
          "a",
          "mode",
          "value",
          "%s");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "same/c.npy",
        "same/version3.npy",
        "other/long-double.npy",
        "same/packed.npz",
        "same/plain.nii",
        "same/big.nii.gz",
        "other/scaled.nii",
        "same/long.csv",
        "same/long.tsv",
        "same/german.csv",
        "other/frame.csv",
        "other/rows.tsv",
        "other/savetxt.csv",
        "same/dense.tns",
        "same/sparse.tns"
      })
  void damagedTensors(String name) throws IOException {
    fuzz(
        name,
        Files.readAllBytes(ROOT.resolve(name)),
        file -> TensorFiles.read(file, QUIET).close());
  }

  @ParameterizedTest
  @ValueSource(strings = {"tucker", "tt"})
  void damagedFits(String name) throws IOException {
    fuzz(name, Files.readAllBytes(Fixtures.resource("fits-v1/" + name + ".npz")), FitFiles::read);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "mode,index,value\n0,1,9\n0,2,4\n1,1,13\n",
        "a;b\n9;8,5\n4;\n",
        "1 1 5\n2 1 6\n",
        "9,4,1\n8,6\n"
      })
  void shortTexts(String text) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    fuzz("spectra.csv", bytes, file -> SpectraFiles.read(file, QUIET));
    fuzz("x.csv", bytes, file -> TensorFiles.read(file, QUIET).close());
    fuzz("x.tns", bytes, file -> TensorFiles.read(file, QUIET).close());
    for (Layout layout : Layout.values()) {
      fuzz(layout + ".csv", bytes, file -> TensorFiles.read(file, QUIET.layout(layout)).close());
    }
  }

  private void fuzz(String name, byte[] original, Consumer<Path> reader) throws IOException {
    SplittableRandom random = new SplittableRandom(name.hashCode() + Arrays.hashCode(original));
    Path file = folder.resolve(Path.of(name).getFileName());
    int refused = 0;
    Memory.setLimit(Ledger.used() + (32 << 20));
    try {
      for (int round = 0; round < ROUNDS; round++) {
        String bytes = damaged(new String(original, StandardCharsets.ISO_8859_1), random);
        Files.deleteIfExists(file); // Some file systems flush a file that is written over.
        Files.writeString(file, bytes, StandardCharsets.ISO_8859_1);
        try {
          reader.accept(file);
        } catch (BadInputException e) {
          assertEquals(1, e.getMessage().lines().count(), e.getMessage());
          refused++;
        } catch (RuntimeException e) {
          throw new AssertionError("Round " + round + " on " + name + ": " + Text.quote(bytes), e);
        }
      }
    } finally {
      Memory.setLimit(0);
    }
    assertTrue(refused > 0, "The damage never reached the parser of " + name);
  }

  /** Makes a few changes, half of them in the header. */
  private static String damaged(String original, SplittableRandom random) {
    StringBuilder bytes = new StringBuilder(original);
    for (int left = 1 + random.nextInt(original.isEmpty() ? 14 : 4); left > 0; left--) {
      int at =
          random.nextInt(
              1 + (random.nextBoolean() ? bytes.length() : Math.min(128, bytes.length())));
      String piece = PIECES.get(random.nextInt(PIECES.size()));
      switch (random.nextInt(8)) {
        case 0 -> bytes.setLength(at);
        case 1 -> bytes.delete(at, at + random.nextInt(12));
        case 2, 3 -> bytes.replace(at, at + 1, String.valueOf((char) random.nextInt(256)));
        case 4, 5 -> bytes.replace(at, at + piece.length(), piece);
        default -> bytes.insert(at, piece);
      }
    }
    return bytes.toString();
  }
}
