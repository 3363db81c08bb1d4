package io.github.coreshape.course;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.course.Verdict.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TrialTest {
  /** Prints the verdict on a wrong answer, which shows the first case. */
  static final class WrongAnswer {
    public static void main(String[] words) {
      System.out.print(HardnessChecks.leastOrder(weights -> -1));
    }
  }

  @Test
  void aTeachersSeedGivesOtherCasesAndTheSameOnEachRun() throws IOException {
    String seeded = wrongAnswerWith(Map.of("CORESHAPE_SEED", "spring"));
    assertTrue(seeded.startsWith("Not right yet."), seeded);
    assertEquals(seeded, wrongAnswerWith(Map.of("CORESHAPE_SEED", "spring")));
    assertNotEquals(seeded, wrongAnswerWith(Map.of("CORESHAPE_SEED", "")));
  }

  @Test
  void underNbgraderAWrongAnswerThrows() throws IOException {
    String output = wrongAnswerWith(Map.of("NBGRADER_EXECUTION", "autograde"));
    assertTrue(output.contains("AssertionError: Not right yet."), output);
  }

  @Test
  void anAnswerThatThrowsIsWrongAndShowsItsCase() {
    Verdict verdict = HosvdChecks.tail((sigma, rank) -> sigma[sigma.length]);
    assertEquals(Outcome.WRONG, verdict.outcome());
    assertTrue(verdict.message().matches("(?s).*sigma = \\[.*ArrayIndexOutOfBounds.*"));
  }

  @Test
  void aFalseClaimStopsTheNotebook() {
    assertEquals("Checked: It holds.", Claim.check("It holds.", true));
    assertThrows(IllegalStateException.class, () -> Claim.check("It holds.", false));
  }

  private static String wrongAnswerWith(Map<String, String> environment) throws IOException {
    ProcessBuilder java =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-cp",
            System.getProperty("java.class.path"),
            WrongAnswer.class.getName());
    java.environment().putAll(environment);
    return new String(
        java.redirectErrorStream(true).start().getInputStream().readAllBytes(), UTF_8);
  }
}
