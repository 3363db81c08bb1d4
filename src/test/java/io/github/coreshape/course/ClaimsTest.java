package io.github.coreshape.course;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.course.Lesson.Cell;
import io.github.coreshape.course.Lesson.Slip;
import io.github.coreshape.io.Samples;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the lessons in JShell, and sees each claim hold, and fail once a cell is spoiled. */
class ClaimsTest {
  @ParameterizedTest
  @MethodSource("io.github.coreshape.course.Lesson#all")
  void eachClaimHoldsAndNoticesAMistake(Lesson lesson) {
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    // No claim needs a cell that only shows something, or an exercise.
    List<Cell> cells =
        lesson.cells().stream()
            .filter(cell -> cell.isCode() && !cell.id().matches("(plot|show|draw|answer|check)-.*"))
            .toList();
    try (CellRunner runner = new CellRunner()) {
      for (int i = 0; i < cells.size(); i++) {
        Cell cell = cells.get(i);
        String value = runner.run(cell.source());
        assertFalse(value.startsWith("Thrown"), cell.id() + ": " + value);
        if (isClaim(cell)) {
          for (Slip slip : lesson.slips(cell.id())) {
            tryOut(runner, slip, Lesson.find(cells, slip.cell()), cells.get(i - 1), cell);
          }
        }
      }
    }
  }

  /** The cell before a claim often computes what it speaks of, so that one is run again too. */
  private static void tryOut(CellRunner runner, Slip slip, Cell spoiled, Cell before, Cell claim) {
    List<Cell> again =
        spoiled.equals(claim)
            ? List.of(claim)
            : Stream.of(spoiled, before, claim)
                .filter(cell -> cell.equals(spoiled) || cell.equals(claim) || !isClaim(cell))
                .distinct()
                .toList();
    String value = "";
    for (Cell cell : again) {
      assertFalse(value.startsWith("Thrown"), slip + " fails before its claim: " + value);
      value = runner.run(cell.equals(spoiled) ? slip.spoil(cell.source()) : cell.source());
    }
    assertTrue(value.startsWith("Thrown: This does not hold"), slip + " gives " + value);
    for (Cell cell : again) {
      // The claim's own cell has to be put right only where it was spoiled.
      if (cell.equals(spoiled) || !cell.equals(claim)) {
        runner.run(cell.source());
      }
    }
  }

  private static boolean isClaim(Cell cell) {
    return cell.source().contains("Claim.check(");
  }

  @Test
  void aFalseClaimStopsTheNotebook() {
    assertEquals("Checked: It holds.", Claim.check("It holds.", true));
    assertThrows(IllegalStateException.class, () -> Claim.check("It holds.", false));
  }
}
