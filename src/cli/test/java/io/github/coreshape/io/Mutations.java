package io.github.coreshape.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.tensor.Memory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;

/**
 * Changes drawn files at random. Each must give a tensor or a refusal of one line, within caps on
 * memory and time. The system property {@code coreshape.fuzz} sets the rounds for each file.
 */
final class Mutations {
  private static final int ROUNDS = Integer.getInteger("coreshape.fuzz", 4);
  private static final Duration HANG = Duration.ofSeconds(20);

  private Mutations() {}

  static void check(
      List<JsonNode> cases,
      BiFunction<byte[], SplittableRandom, byte[]> change,
      BiConsumer<Path, SplittableRandom> reader)
      throws IOException {
    int refused = 0;
    Memory.setLimit(Ledger.used() + (32 << 20));
    try {
      for (JsonNode one : cases) {
        Path original = Path.of(one.get("file").asText());
        Path file = original.resolveSibling("changed");
        SplittableRandom random = new SplittableRandom(one.get("name").asText().hashCode());
        for (int round = 0; round < ROUNDS; round++) {
          Files.deleteIfExists(file);
          Files.write(file, change.apply(Files.readAllBytes(original), random));
          try {
            assertTimeoutPreemptively(HANG, () -> reader.accept(file, random), file.toString());
          } catch (BadInputException e) {
            assertEquals(1, e.getMessage().lines().count(), e.getMessage());
            assertFalse(e.getCause() instanceof OutOfMemoryError, e.getMessage());
            refused++;
          } catch (RuntimeException e) {
            throw new AssertionError(file + ": " + e + " at " + e.getStackTrace()[0], e);
          }
        }
      }
    } finally {
      Memory.setLimit(0);
    }
    System.out.println("Changed files: " + cases.size() * ROUNDS + ", refused: " + refused);
    assertTrue(refused > 0 && refused < cases.size() * ROUNDS, "Refused: " + refused);
  }
}
