package io.github.coreshape.course;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.SourceCodeAnalysis.CompletionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the notebooks' own exercise cells in JShell: unanswered, with a slip, and solved. */
class ExercisesTest {
  /** A likely mistake, as a change to the worked solution. */
  private record Slip(String right, String wrong) {}

  private static final Map<String, Slip> SLIPS =
      Map.ofEntries(
          slip("tail", "s * s", "s"),
          slip("column", "mode != 1", "mode != 0"),
          slip("tight", "0, 0, 0, 1}", "0, 0, 1, 0}"),
          slip("largest-rank", "Math.min(dims[0], left", "Math.min(99, left"),
          slip("best-of-two", "> problem.objective(best)", "> 0"),
          slip("trap", "5_052", "5_051"),
          slip("order", "<= 4", "< 4"),
          slip("near-miss", "2, 10}", "2, 2}"),
          slip("equalize", "w + 1", "Math.max(w, 1)"),
          slip("worst-ratio", "rivals.doubleColumn", "runs.doubleColumn"),
          slip("frontier-size", "|| errors[j] < errors[i]", "|| j != i"),
          slip("kept", "sums[i - 1][j]", "sums[i - 1][0]"),
          slip("trim", "core / rank", "core"),
          slip("bound", ".max()", ".average()"),
          slip("train-size", "k == 0 ? 1", "k == 0 ? 0"),
          slip("train-entry", "next[right] +=", "next[right] ="),
          slip("binary-trees", "2 * leaves - 1", "leaves * (leaves + 1) / 2"));

  private static Map.Entry<String, Slip> slip(String exercise, String right, String wrong) {
    return Map.entry(exercise, new Slip(right, wrong));
  }

  @ParameterizedTest
  @ValueSource(strings = {"02", "03", "04", "05", "06", "07"})
  void eachCheckWaitsThenFailsASlipThenPassesTheSolution(String number) throws IOException {
    Map<String, String> lesson = cells(lesson(number));
    Map<String, String> solutions = cells(Path.of("notebooks/solutions/solutions.ipynb"));
    List<String> exercises =
        lesson.keySet().stream()
            .filter(id -> id.startsWith("answer-"))
            .map(id -> id.substring("answer-".length()))
            .toList();
    assertTrue(exercises.size() >= 2 && exercises.size() <= 4, exercises.toString());
    try (JShell shell = JShell.builder().executionEngine("local").build()) {
      run(shell, cell(lesson, "set-up"));
      for (String exercise : exercises) {
        String check = cell(lesson, "check-" + exercise);
        String solved = cell(solutions, "answer-" + exercise);
        Slip slip = Objects.requireNonNull(SLIPS.get(exercise), exercise);
        String slipped = solved.replace(slip.right(), slip.wrong());
        assertNotEquals(solved, slipped, exercise);
        assertTrue(solved.endsWith(check), exercise + " is checked otherwise in the solutions");

        run(shell, cell(lesson, "answer-" + exercise));
        assertEquals("Not answered yet.", run(shell, check), exercise);
        String wrong = run(shell, slipped);
        assertTrue(wrong.startsWith("Not right yet.") && wrong.contains(" = "), exercise + wrong);
        assertTrue(wrong.length() < 600, "The failing case is not small: " + wrong);
        String right = run(shell, solved);
        assertTrue(right.startsWith("Right"), exercise + ": " + right);
      }
    }
  }

  @Test
  void anAnswerThatThrowsIsWrongAndShowsItsCase() {
    Verdict verdict = HosvdChecks.tail((sigma, rank) -> sigma[sigma.length]);
    assertEquals(Verdict.Outcome.WRONG, verdict.outcome());
    assertTrue(verdict.message().matches("(?s).*sigma = \\[.*ArrayIndexOutOfBounds.*"));
  }

  @Test
  void aFalseClaimStopsTheNotebook() {
    assertEquals("Checked: It holds.", Claim.check("It holds.", true));
    assertThrows(IllegalStateException.class, () -> Claim.check("It holds.", false));
  }

  /** Runs a cell as a kernel does, and returns its last value. */
  private static String run(JShell shell, String cell) {
    String value = "";
    for (String rest = cell; !rest.isBlank(); ) {
      CompletionInfo next = shell.sourceCodeAnalysis().analyzeCompletion(rest);
      SnippetEvent event = shell.eval(next.source()).get(0);
      assertEquals(Snippet.Status.VALID, event.status(), next.source());
      assertNull(event.exception(), next.source());
      value = String.valueOf(event.value());
      rest = next.remaining();
    }
    return value;
  }

  private static Path lesson(String number) throws IOException {
    try (Stream<Path> files = Files.list(Path.of("notebooks"))) {
      return files
          .filter(f -> f.getFileName().toString().startsWith(number))
          .findAny()
          .orElseThrow();
    }
  }

  private static String cell(Map<String, String> cells, String id) {
    return Objects.requireNonNull(cells.get(id), "There is no cell " + id);
  }

  private static Map<String, String> cells(Path notebook) throws IOException {
    Map<String, String> cells = new LinkedHashMap<>();
    for (JsonNode cell : new ObjectMapper().readTree(notebook.toFile()).path("cells")) {
      StringBuilder source = new StringBuilder();
      cell.path("source").forEach(line -> source.append(line.asText()));
      cells.put(cell.path("id").asText(), source.toString());
    }
    return cells;
  }
}
