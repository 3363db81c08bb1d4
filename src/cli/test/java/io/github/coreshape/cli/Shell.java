package io.github.coreshape.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import picocli.CommandLine;

/** Runs commands in this process, on the files of one folder. */
public record Shell(Path folder) {
  /** What a command returned and printed. */
  public record Run(int exit, String out, String err) {
    /** Returns the one line of JSON of a command that succeeded. */
    public JsonNode json() {
      assertEquals(0, exit, err);
      assertEquals(1, out.lines().count());
      try {
        return new ObjectMapper().readTree(out);
      } catch (JsonProcessingException e) {
        throw new AssertionError(out, e);
      }
    }
  }

  /** Returns the parser of all commands. */
  public static CommandLine commands() {
    return Main.allCommands();
  }

  /** Splits a call into words. One that starts with @ is a file in the folder. */
  public String[] words(String call) {
    return Arrays.stream(call.split(" ", -1))
        .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word)
        .toArray(String[]::new);
  }

  public Run run(String call) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        commands().setOut(new PrintWriter(out)).setErr(new PrintWriter(err)).execute(words(call));
    return new Run(exit, out.toString(), err.toString());
  }
}
