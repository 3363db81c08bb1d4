package io.github.coreshape;

import static io.github.coreshape.DocsExamples.find;
import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the README and the pages under docs/ to the product. */
class DocsTest {
  /** A class, with or without its package, and perhaps a member, at the start of inline code. */
  private static final String NAME_IN_CODE =
      "`(?:[a-z]+\\.)*([A-Z][a-z][A-Za-z0-9]*)(?:\\.(?!java`)(\\w+))?[`.(]";

  private static List<Path> filesUnder(String folder, String ending) throws IOException {
    try (Stream<Path> files = Files.walk(Path.of(folder))) {
      return files.filter(file -> file.toString().endsWith(ending)).sorted().toList();
    }
  }

  private static List<Path> pages() throws IOException {
    return Stream.concat(Stream.of(Path.of("README.md")), filesUnder("docs", ".md").stream())
        .toList();
  }

  private static String prose(Path page) throws IOException {
    return Files.readString(page).replaceAll("(?s)```.*?```", "");
  }

  /** Returns the anchors that GitHub gives to a page's headings. */
  private static Set<String> anchors(Path page) throws IOException {
    return find("(?m)^#+ (.*)", prose(page)).stream()
        .map(heading -> heading.group(1).strip().toLowerCase(Locale.ROOT))
        .map(heading -> heading.replaceAll("[^\\p{L}\\p{N} _-]", "").replace(' ', '-'))
        .collect(Collectors.toSet());
  }

  @Test
  void theExamplesRunAndPrintWhatIsQuoted(@TempDir Path folder) throws IOException {
    assumeTrue(Files.isDirectory(Samples.folder()), "Skipped: run 'coreshape samples'.");
    DocsExamples examples = new DocsExamples(folder);
    for (Path page : pages()) {
      examples.add(page);
    }
    List<DocsExamples.Step> steps = examples.steps();
    assertTrue(steps.stream().anyMatch(step -> step.source().contains("CoreShape.fit")));
    assertTrue(steps.stream().anyMatch(step -> step.source().contains("coreshape fit")));
    List<String> printed = examples.run();
    assertEquals(steps.size(), printed.size());
    List<String> wrong = new ArrayList<>();
    for (int i = 0; i < steps.size(); i++) {
      if (!DocsExamples.matches(steps.get(i).quoted(), printed.get(i))) {
        wrong.add(steps.get(i).source() + "\nnow prints\n" + printed.get(i));
      }
    }
    assertTrue(wrong.isEmpty(), String.join("\n", wrong));
  }

  @Test
  void aQuoteMatchesOnlyWhatItSays() {
    assertTrue(DocsExamples.matches("shape 2x2\nRRE 0.1…\n", "shape 2x2\nRRE 0.125\n"));
    assertTrue(DocsExamples.matches("…\nRRE 0.1\n…\n", "a\nb\nRRE 0.1\nc\n"));
    assertFalse(DocsExamples.matches("shape 2x2\nRRE 0.1…\n", "shape 2x3\nRRE 0.125\n"));
    assertFalse(DocsExamples.matches("RRE 0.1\n", "RRE 0.125\n"));
    assertFalse(DocsExamples.matches("RRE 0.1…\n", "RRE 0.125\nnote: a surprise\n"));
  }

  @Test
  void linksLeadToFilesAndHeadings() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : pages()) {
      for (MatchResult link : find("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)", prose(page))) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        if (!Files.exists(target)
            || (link.group(2) != null && !anchors(target).contains(link.group(2)))) {
          broken.add(page + link.group());
        }
      }
    }
    assertTrue(broken.isEmpty(), String.join("\n", broken));
  }

  /** A class of a library counts if our code uses it. Comments count for nothing. */
  @Test
  void namedClassesAndTheirMembersExist() throws IOException {
    Map<String, Set<String>> wordsOfClass = new HashMap<>();
    Set<String> words = new HashSet<>();
    for (Path file : filesUnder("src", ".java")) {
      String code = Files.readString(file).replaceAll("(?ms)^\\s*/\\*.*?\\*/|//[^\\n]*", "");
      Set<String> own = new HashSet<>(List.of(code.split("\\W+")));
      wordsOfClass.put(file.getFileName().toString().replace(".java", ""), own);
      words.addAll(own);
    }
    List<String> unknown = new ArrayList<>();
    for (Path page : pages()) {
      for (MatchResult name : find(NAME_IN_CODE, prose(page))) {
        Set<String> members = wordsOfClass.getOrDefault(name.group(1), words);
        if (!words.contains(name.group(1))
            || (name.group(2) != null && !members.contains(name.group(2)))) {
          unknown.add(page + ": " + name.group());
        }
      }
    }
    assertTrue(unknown.isEmpty(), String.join("\n", unknown));
  }

  @Test
  void everyOptionForWorkOnTensorsIsDocumented() throws IOException {
    Set<String> documented = new HashSet<>(Set.of("--help"));
    for (Path page : pages()) {
      find("--[a-z-]+", Files.readString(page)).forEach(flag -> documented.add(flag.group()));
    }
    assertAll(
        Shell.commands().getSubcommands().values().stream()
            .filter(command -> !command.getCommandName().equals("install-kernel"))
            .flatMap(command -> command.getCommandSpec().options().stream())
            .filter(option -> !option.hidden())
            .map(option -> option.longestName())
            .map(flag -> () -> assertTrue(documented.contains(flag), "No page has " + flag)));
  }
}
