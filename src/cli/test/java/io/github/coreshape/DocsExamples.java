package io.github.coreshape;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.coreshape.cli.Shell;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The examples of the docs as one program, which runs in one JVM and in an empty folder.
 *
 * <p>The first line of a fenced block says what is done with it:
 *
 * <ul>
 *   <li>{@code java} is run, with the imports of a blank notebook and no others. The blocks of a
 *       page share their variables. A comment {@code // prints TEXT} quotes a line of output.
 *   <li>{@code console} is run. Each command starts with {@code $}, and the lines below it quote
 *       what it prints. It is a call of {@code coreshape}, or of {@code python} if the property
 *       {@code coreshape.python} names one. It must succeed, unless a refusal is quoted.
 *   <li>A language and a file's name, such as {@code csv sales.csv}, is saved as that file.
 *   <li>Any other is left alone. So {@code sh} is for set-up, which other tests cover.
 * </ul>
 *
 * <p>In a quote, "…" stands for any text within a line, and alone on a line for any lines.
 */
public final class DocsExamples {
  /** A block of Java or one command, and what the page says that it prints; empty for no claim. */
  record Step(String source, String quoted) {}

  private static final String END_OF_STEP = "-- end of an example --";
  private static final String PYTHON = System.getProperty("coreshape.python", "");
  private static final Path START_UP =
      Path.of("src/cli/main/resources/io/github/coreshape/cli/setup/startup.jsh");

  /** What both JJava and IJava import by themselves. */
  private static final String KERNEL_IMPORTS =
      """
      import java.io.*;
      import java.math.*;
      import java.net.*;
      import java.util.*;
      import java.util.concurrent.*;
      import java.util.prefs.*;
      import java.util.regex.*;
      """;

  private static final String PROGRAM =
      """
      %s
      class Examples { public static void main(String[] arguments) throws Exception {
      %s
      } }
      """;

  private final Path folder;
  private final StringBuilder body = new StringBuilder();
  private final List<Step> steps = new ArrayList<>();

  DocsExamples(Path folder) {
    this.folder = folder;
  }

  List<Step> steps() {
    return steps;
  }

  void add(Path page) throws IOException {
    body.append("{\n");
    String text = Files.readString(page).replace("\r\n", "\n");
    for (MatchResult block : find("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```", text)) {
      String content = block.group(3);
      if (!block.group(2).isEmpty()) {
        body.append(
            "java.nio.file.Files.writeString(Path.of(%s), %s);\n"
                .formatted(literal(block.group(2)), literal(content)));
      } else if (block.group(1).equals("java")) {
        String quoted =
            find("// prints (.*\n)", content).stream()
                .map(line -> line.group(1))
                .collect(Collectors.joining());
        addStep(content.replaceAll("(?m)^import .*", ""), new Step(page + ":\n" + content, quoted));
      } else if (block.group(1).equals("console")) {
        find("(?ms)^\\$ ([^\n]*)\n(.*?)(?=^\\$ |\\z)", content)
            .forEach(call -> addCommand(page, call.group(1), call.group(2)));
      }
    }
    body.append("}\n");
  }

  private void addCommand(Path page, String call, String quoted) {
    if (call.startsWith("python ") && PYTHON.isEmpty()) {
      System.out.println("Skipped without -Dcoreshape.python: " + call);
      return;
    }
    int exit = quoted.startsWith("coreshape: ") ? 2 : 0;
    addStep(
        "DocsExamples.command(%s, %d);\n".formatted(literal(call), exit),
        new Step(page + ": " + call, quoted));
  }

  private void addStep(String code, Step step) {
    body.append(code).append("System.out.println(" + literal(END_OF_STEP) + ");\n");
    steps.add(step);
  }

  /** Runs all steps, and returns what each wrote to standard output and standard error. */
  List<String> run() throws IOException {
    String imports =
        Files.readAllLines(START_UP).stream()
            .filter(line -> line.startsWith("import "))
            .collect(Collectors.joining("\n", KERNEL_IMPORTS, ""));
    Files.writeString(folder.resolve("Examples.java"), PROGRAM.formatted(imports, body));
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + Path.of("src/cli/archive/bin/java.options").toAbsolutePath(),
                "-Dfile.encoding=UTF-8",
                "-Dstdout.encoding=UTF-8",
                "-Dstderr.encoding=UTF-8",
                "-Dcoreshape.samples=" + Samples.folder().toAbsolutePath(),
                "-Dcoreshape.python=" + PYTHON,
                "-cp",
                System.getProperty("java.class.path"),
                "Examples.java")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    List<String> printed = List.of(output.replace("\r\n", "\n").split(END_OF_STEP + "\n", -1));
    int done = printed.size() - 1;
    assertEquals(0, process.onExit().join().exitValue(), printed.get(done));
    return printed.subList(0, done);
  }

  /** Runs a command for the program of examples. Single quotes hold a word together. */
  public static void command(String call, int expectedExit) throws IOException {
    String[] words =
        find("'[^']*'|\\S+", call).stream()
            .map(word -> word.group().replace("'", ""))
            .toArray(String[]::new);
    PrintWriter out = new PrintWriter(System.out, true, UTF_8);
    int exit =
        switch (words[0]) {
          case "coreshape", "./coreshape" ->
              Shell.commands()
                  .setOut(out)
                  .setErr(out)
                  .execute(Arrays.copyOfRange(words, 1, words.length));
          case "python" -> {
            words[0] = PYTHON;
            yield new ProcessBuilder(words).inheritIO().start().onExit().join().exitValue();
          }
          default -> throw new AssertionError("A console block cannot run " + call);
        };
    out.flush();
    assertEquals(expectedExit, exit, call);
  }

  static boolean matches(String quoted, String printed) {
    return quoted.isEmpty()
        || printed.matches(
            quoted.lines().map(DocsExamples::linePattern).collect(Collectors.joining()));
  }

  private static String linePattern(String line) {
    return line.equals("…") ? "(?:.*\n)*" : Pattern.quote(line).replace("…", "\\E.*\\Q") + " *\n";
  }

  static List<MatchResult> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().toList();
  }

  private static String literal(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }
}
