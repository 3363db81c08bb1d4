package io.github.coreshape.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cli.Reading;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.tensor.Memory;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Reads the files that Python's libraries draw, and then damaged copies of them. The system
 * property {@code coreshape.fuzz} sets the copies of each file.
 */
class DrawnArraysTest {
  private static final int ROUNDS = Integer.getInteger("coreshape.fuzz", 8);
  private static final int MOST_BYTES = 100_000;

  /** A read of a small file that takes this long will never end. */
  private static final Duration ENDLESS = Duration.ofSeconds(60);

  @TempDir Path folder;

  @Test
  void arrays() throws IOException, InterruptedException {
    readThenFuzz("draw_arrays");
  }

  @Test
  void hdf5() throws IOException, InterruptedException {
    readThenFuzz("draw_hdf5");
  }

  private void readThenFuzz(String module) throws IOException, InterruptedException {
    List<JsonNode> cases = Differential.draw(module, 20, folder);
    Differential.check(cases);
    if (ROUNDS == 0) {
      return;
    }
    int[] outcomes = new int[2];
    for (JsonNode one : cases) {
      List<String> words = Differential.words(one);
      words.addAll(List.of("--memory", (Ledger.used() >> 20) + 64 + "m"));
      try (Stream<Path> files = Files.list(Path.of(words.get(0)).getParent())) {
        for (Path file : files.filter(file -> file.toFile().length() < MOST_BYTES).toList()) {
          byte[] original = Files.readAllBytes(file);
          SplittableRandom random = new SplittableRandom(one.get("name").asText().hashCode());
          for (int round = 0; round < ROUNDS && original.length > 0; round++) {
            replace(file, damaged(original, random));
            outcomes[
                assertTimeoutPreemptively(ENDLESS, () -> refuses(words), file::toString) ? 1 : 0]++;
          }
          replace(file, original);
        }
      }
    }
    System.out.println("Damaged files: " + outcomes[0] + " read, " + outcomes[1] + " refused");
    assertTrue(outcomes[1] > 0, "The damage never reached a parser.");
  }

  /** Fails on any exception but a refusal of one line that was made before the heap ran out. */
  private static boolean refuses(List<String> words) {
    try {
      Reading.of(words, Writer.nullWriter()).close();
      return false;
    } catch (BadInputException e) {
      assertEquals(1, e.getMessage().lines().count(), e.getMessage());
      if (e.getCause() instanceof OutOfMemoryError) {
        throw e;
      }
      return true;
    } catch (RuntimeException e) {
      throw new AssertionError(words.toString(), e);
    } finally {
      Memory.setLimit(0);
    }
  }

  private static void replace(Path file, byte[] bytes) throws IOException {
    Files.delete(file); // Some file systems flush a file that is written over.
    Files.write(file, bytes);
  }

  /** Changes a few fields, most of them near a byte that is in use and half in the header. */
  private static byte[] damaged(byte[] original, SplittableRandom random) {
    byte[] bytes = original.clone();
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      int at = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(400, bytes.length));
      for (int tries = 0; bytes[at] == 0 && tries < 20; tries++) {
        at = random.nextInt(bytes.length);
      }
      at = Math.max(0, Math.min(bytes.length - 1, at + random.nextInt(-3, 4)));
      int end = Math.min(bytes.length, at + (1 << random.nextInt(4)));
      switch (random.nextInt(5)) {
        case 0 -> Arrays.fill(bytes, at, end, (byte) -random.nextInt(2));
        case 1 ->
            System.arraycopy(
                original, random.nextInt(bytes.length - (end - at) + 1), bytes, at, end - at);
        case 2 -> bytes[at] = (byte) (bytes[at] + random.nextInt(-2, 3));
        default -> bytes[at] = (byte) random.nextInt(256);
      }
    }
    return random.nextInt(20) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
  }
}
