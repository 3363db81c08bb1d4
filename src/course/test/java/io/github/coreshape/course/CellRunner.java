package io.github.coreshape.course;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Locale;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.SourceCodeAnalysis.CompletionInfo;

/** Runs cells as a kernel does, in this JVM. */
final class CellRunner implements AutoCloseable {
  private final JShell shell = JShell.builder().executionEngine("local").build();

  /** Returns the cell's last value, or "Thrown: " and a message. The cell has to compile. */
  String run(String cell) {
    String value = "";
    for (String rest = cell; !rest.isBlank(); ) {
      CompletionInfo next = shell.sourceCodeAnalysis().analyzeCompletion(rest);
      if (next.source() == null || next.source().isBlank()) {
        assertEquals("EMPTY", next.completeness().name(), rest);
        break;
      }
      SnippetEvent event = shell.eval(next.source()).get(0);
      assertEquals(
          Snippet.Status.VALID,
          event.status(),
          () ->
              next.source()
                  + shell
                      .diagnostics(event.snippet())
                      .map(d -> d.getMessage(Locale.ROOT))
                      .toList());
      if (event.exception() != null) {
        return "Thrown: " + event.exception().getMessage();
      }
      value = String.valueOf(event.value());
      rest = next.remaining();
    }
    return value;
  }

  @Override
  public void close() {
    shell.close();
  }
}
