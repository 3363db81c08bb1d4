package io.github.coreshape;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.io.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DocsTest {
  private static final String IMPORTS =
      """
      import io.github.coreshape.*;
      import io.github.coreshape.io.*;
      import io.github.coreshape.packing.*;
      import io.github.coreshape.report.*;
      import io.github.coreshape.tensor.*;
      import io.github.coreshape.tree.*;
      import io.github.coreshape.tucker.*;
      import java.nio.file.Path;
      import org.nd4j.linalg.api.ndarray.INDArray;
      import tech.tablesaw.api.Table;
      import tech.tablesaw.plotly.components.Figure;
      """;

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      return Stream.concat(Stream.of(Path.of("README.md").toAbsolutePath()), docs.sorted())
          .filter(page -> page.toString().endsWith(".md"))
          .toList();
    }
  }

  private static List<String> find(String regex, Path page) throws IOException {
    return Pattern.compile(regex)
        .matcher(Files.readString(page))
        .results()
        .map((MatchResult match) -> match.group(1))
        .toList();
  }

  /** Each page's examples become one block of a program, which runs in an empty folder. */
  @Test
  void theJavaExamplesCompileAndRun(@TempDir Path folder) throws IOException {
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    StringBuilder body = new StringBuilder();
    for (Path page : pages()) {
      body.append(
          find("(?s)```java\\R(.*?)```", page).stream()
              .flatMap(String::lines)
              .filter(line -> !line.startsWith("import "))
              .collect(Collectors.joining("\n", "{\n", "\n}\n")));
    }
    assertTrue(body.indexOf("CoreShape.fit") > 0);
    Files.writeString(
        folder.resolve("Examples.java"),
        IMPORTS + "class Examples { public static void main(String[] a) {\n" + body + "} }");
    Files.writeString(
        folder.resolve("sales.csv"), "shop,day,sales\nOslo,1,2\nOslo,1,3\nRome,2,4\n");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Dfile.encoding=UTF-8",
                "-Dcoreshape.samples=" + Samples.folder().toAbsolutePath(),
                "-cp",
                System.getProperty("java.class.path"),
                "Examples.java")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, process.onExit().join().exitValue(), output);
  }

  @Test
  void linksAndNamedTestsExist() throws IOException {
    List<String> sources;
    try (Stream<Path> files = Files.walk(Path.of("src/test/java"))) {
      sources = files.map(file -> file.getFileName().toString()).toList();
    }
    for (Path page : pages()) {
      for (String link : find("]\\((?!https?:|#)([^)#]+)", page)) {
        assertTrue(Files.exists(page.resolveSibling(link)), page + " links to " + link);
      }
      for (String test : find("`(\\w+Test)`", page)) {
        assertTrue(sources.contains(test + ".java"), page + " names " + test);
      }
    }
  }
}
