package io.github.coreshape.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.function.Executable;

/** The files that make_fixtures.py wrote with the real tools, and what the tests share. */
public final class Fixtures {
  /** No notes, and refusals as the command line words them. */
  public static final ReadOptions QUIET = ReadOptions.defaults().notes(note -> {}).forShell();

  public static final Path ROOT = unpack();

  private Fixtures() {}

  /** Returns the tensor in every file of same/, from its formula. */
  public static Tensor same() {
    double[] values = new double[6 * 5 * 3];
    for (int at = 0; at < values.length; at++) {
      int i = at / 15;
      int j = at / 3 % 5;
      int k = at % 3;
      values[at] = (37 * i + 11 * j * j + 59 * k + 7 * i * j * k) % 120;
    }
    return Tensor.of(values, 6, 5, 3);
  }

  public static List<String> names(String folder) throws IOException {
    try (Stream<Path> files = Files.list(ROOT.resolve(folder))) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  /** Limits the memory to what live tensors hold, and so many bytes more. */
  public static void leaveFree(long bytes) {
    Memory.setLimit(2);
    Ledger.fits(2); // What does not fit frees the unreachable tensors.
    Memory.setLimit(Ledger.used() + bytes);
  }

  /** Returns a file that a release saved. */
  public static Path resource(String name) {
    return Path.of("src/library/test/resources/saved", name);
  }

  public static void assertSameEntries(Tensor expected, Tensor actual) {
    assertArrayEquals(expected.dims(), actual.dims());
    assertArrayEquals(expected.toArray(), actual.toArray());
  }

  /** Asserts a refusal of one line that holds each of these pieces. */
  public static void assertRefused(Executable call, String... pieces) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    assertEquals(1, message.lines().count(), message);
    for (String piece : pieces) {
      assertTrue(message.contains(piece), message);
    }
  }

  /** Runs a Python program and returns what it prints, or skips the test. */
  public static String python(String program, Path... files)
      throws IOException, InterruptedException {
    String python = System.getProperty("coreshape.python", "");
    assumeTrue(!python.isEmpty(), "Skipped: coreshape.python names no interpreter.");
    List<String> command = new ArrayList<>(List.of(python, "-c", program));
    Arrays.stream(files).forEach(file -> command.add(file.toString()));
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    return output.strip();
  }

  private static Path unpack() {
    Path archive = Path.of("src/formats/test/resources/fixtures.zip");
    try (ZipFile zip = new ZipFile(archive.toFile())) {
      Path root =
          Files.createTempDirectory(Files.createDirectories(Path.of("target")), "unpacked")
              .toAbsolutePath();
      for (ZipEntry entry : zip.stream().filter(entry -> !entry.isDirectory()).toList()) {
        Path file = root.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip.getInputStream(entry), file);
      }
      return root;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
