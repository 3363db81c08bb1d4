package io.github.coreshape.course;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.Samples;
import io.github.coreshape.course.Lesson.Cell;
import io.github.coreshape.course.Lesson.Slip;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the notebooks' own exercise cells in JShell: unanswered, with a slip, and solved. */
class ExercisesTest {
  private static final String LESSONS = "io.github.coreshape.course.Lesson#all";

  @ParameterizedTest
  @MethodSource(LESSONS)
  void eachCheckWaitsThenFailsASlipThenPassesTheSolution(Lesson lesson) {
    List<Cell> cells = lesson.cells();
    List<Cell> solutions = lesson.solutions();
    List<String> exercises = Lesson.named(cells, "answer-");
    assertFalse(exercises.isEmpty());
    assumeTrue(
        Files.isDirectory(Samples.folder())
            || solutions.stream().noneMatch(cell -> cell.source().contains("Samples.")),
        "Skipped: run 'coreshape samples'.");
    try (CellRunner runner = new CellRunner()) {
      solutions.stream()
          .filter(cell -> cell.id().equals("set-up") || cell.builds())
          .forEach(cell -> runner.run(cell.source()));
      for (String exercise : exercises) {
        String check = Lesson.find(cells, "check-" + exercise).source();
        String stub = Lesson.find(cells, "answer-" + exercise).source();
        String solved = Lesson.find(solutions, "answer-" + exercise).source();
        assertEquals("Not answered yet.", runner.run(stub + "\n" + check), exercise);
        for (Slip slip : lesson.slips("check-" + exercise)) {
          String wrong = runner.run(slip.spoil(solved) + "\n" + check);
          assertTrue(wrong.startsWith("Not right yet.") && wrong.contains(" = "), slip + wrong);
          assertTrue(wrong.length() < 600, "The failing case is not small: " + wrong);
        }
        String right = runner.run(solved + "\n" + check);
        assertTrue(right.startsWith("Right"), exercise + ": " + right);
        runner.run(stub); // No solution may lean on an earlier one.
      }
    }
  }

  @ParameterizedTest
  @MethodSource(LESSONS)
  void theSolutionsAgreeWithTheLesson(Lesson lesson) {
    List<Cell> cells = lesson.cells();
    List<Cell> solutions = lesson.solutions();
    for (Cell cell : solutions) {
      if (cell.isCode() && !cell.id().startsWith("answer-")) {
        assertEquals(Lesson.find(cells, cell.id()).source(), cell.source());
      }
    }
    assertEquals(Lesson.named(cells, "check-"), Lesson.named(solutions, "check-"));
    assertFalse(Lesson.named(cells, "prose-").isEmpty(), "A lesson asks something in prose.");
    assertEquals(Lesson.named(cells, "prose-"), Lesson.named(solutions, "guide-"));
  }

  @ParameterizedTest
  @MethodSource(LESSONS)
  void aQuestionStatesThePointsThatItsCellGives(Lesson lesson) {
    List<Cell> cells = lesson.cells();
    for (String kind : List.of("check-", "prose-")) {
      for (String name : Lesson.named(cells, kind)) {
        int points = Lesson.find(cells, kind + name).metadata().at("/nbgrader/points").asInt();
        String question = Lesson.find(cells, "exercise-" + name).source();
        assertTrue(Pattern.compile("\\(" + points + " points?\\b").matcher(question).find(), name);
      }
    }
  }

  @Test
  void aCellThatALessonBringsBackIsUnchanged() throws IOException {
    Map<String, String> first = new HashMap<>();
    for (Lesson lesson : Lesson.all()) {
      for (Cell cell : lesson.cells().stream().filter(Cell::builds).toList()) {
        first.putIfAbsent(cell.id(), cell.source());
        assertEquals(first.get(cell.id()), cell.source(), lesson + ", " + cell.id());
      }
    }
  }
}
