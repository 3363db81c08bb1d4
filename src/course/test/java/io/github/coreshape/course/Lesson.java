package io.github.coreshape.course;

import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** A notebook of the course with its solutions, and the wrong answers that it must notice. */
record Lesson(String name) {
  /** For each check or claim, a list of [the cell to spoil, a text in it, a wrong text]. */
  private static final Path SLIPS = Path.of("src/course/test/resources/course");

  record Cell(String id, boolean isCode, String source, JsonNode metadata) {
    /** Tells whether the cell only defines things, which answers may use. */
    boolean builds() {
      return elements(metadata.path("tags")).anyMatch(tag -> tag.asText().equals("build"));
    }
  }

  /** A likely mistake, as a change to a cell. */
  record Slip(String cell, String right, String wrong) {
    String spoil(String source) {
      assertTrue(source.contains(right), this + " no longer applies");
      return source.replace(right, wrong);
    }
  }

  /** Returns all lessons, or those whose names match the property {@code coreshape.lessons}. */
  static List<Lesson> all() throws IOException {
    try (Stream<Path> files = Files.list(SLIPS)) {
      return files
          .map(file -> file.getFileName().toString().replace(".json", ""))
          .filter(name -> name.matches(System.getProperty("coreshape.lessons", ".*")))
          .sorted()
          .map(Lesson::new)
          .toList();
    }
  }

  static Cell find(List<Cell> cells, String id) {
    return cells.stream()
        .filter(cell -> cell.id().equals(id))
        .findAny()
        .orElseThrow(() -> new AssertionError("There is no cell " + id));
  }

  /** Returns what follows the prefix in the ids that have it. */
  static List<String> named(List<Cell> cells, String prefix) {
    return cells.stream()
        .map(Cell::id)
        .filter(id -> id.startsWith(prefix))
        .map(id -> id.substring(prefix.length()))
        .toList();
  }

  List<Cell> cells() {
    return read("notebooks");
  }

  List<Cell> solutions() {
    return read("solutions");
  }

  /** Returns the mistakes that a cell must notice, of which there has to be one. */
  List<Slip> slips(String judge) {
    List<Slip> slips =
        elements(json(SLIPS.resolve(name + ".json")).path(judge))
            .map(s -> new Slip(s.get(0).asText(), s.get(1).asText(), s.get(2).asText()))
            .toList();
    assertTrue(!slips.isEmpty(), judge + " is tried against no wrong answer");
    return slips;
  }

  private List<Cell> read(String folder) {
    return elements(json(Path.of(folder, name + ".ipynb")).path("cells"))
        .map(
            cell ->
                new Cell(
                    cell.path("id").asText(),
                    cell.path("cell_type").asText().equals("code"),
                    elements(cell.path("source"))
                        .map(JsonNode::asText)
                        .collect(Collectors.joining()),
                    cell.path("metadata")))
        .toList();
  }

  private static JsonNode json(Path file) {
    try {
      return new ObjectMapper().readTree(file.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Stream<JsonNode> elements(JsonNode array) {
    return StreamSupport.stream(array.spliterator(), false);
  }

  @Override
  public String toString() {
    return name;
  }
}
