package io.github.coreshape.io;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.github.coreshape.SpectraFiles;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.io.ReadOptions.Totals;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DrawnTablesTest {
  private static final List<String> CELLS =
      List.of(
          "",
          "",
          "",
          "0",
          "1",
          "2015",
          "1.5",
          "1e999",
          "-",
          "NA",
          "a",
          "All",
          "Total",
          "# a",
          "value",
          "mode",
          "2024-01-15");

  private static List<JsonNode> cases;

  @BeforeAll
  static void draw(@TempDir Path folder) throws IOException, InterruptedException {
    cases = Differential.draw("draw_tables", 30, folder);
  }

  /** Every advised option must give a tensor, and one of them the tensor that was written. */
  @Test
  void aTableIsReadOrItsAdviceLeadsToIt() {
    List<String> deadEnds = new ArrayList<>();
    Map<String, Integer> asked = new TreeMap<>();
    for (JsonNode one : cases) {
      try {
        Map<List<String>, Tensor> readings = Advised.readings(Differential.words(one));
        asked.merge(one.get("writer").asText(), readings.size() > 1 ? 1 : 0, Integer::sum);
        String dims = one.get("dims").toString().replace(",", ", ");
        readings.entrySet().stream()
            .filter(reading -> Arrays.toString(reading.getValue().dims()).equals(dims))
            .limit(1)
            .flatMap(reading -> reading.getKey().stream().skip(1))
            .forEach(((ArrayNode) one.get("options"))::add);
        readings.values().forEach(Tensor::close);
      } catch (AssertionError | RuntimeException e) {
        deadEnds.add(one.get("name").asText() + ": " + e);
      }
    }
    System.out.println("Asked about: " + asked);
    assertAll(
        () -> assertEquals("", String.join("\n", deadEnds.stream().limit(20).toList())),
        () -> Differential.check(cases));
  }

  @Test
  void aChangedTableIsReadOrRefused() throws IOException {
    Mutations.check(cases, DrawnTablesTest::changed, DrawnTablesTest::readSomehow);
  }

  /** Cuts a table down, and replaces some of its cells or drops them. */
  private static byte[] changed(byte[] bytes, SplittableRandom random) {
    int width = random.nextBoolean() ? Integer.MAX_VALUE : 1 + random.nextInt(6);
    List<List<String>> rows = new ArrayList<>();
    new String(bytes, StandardCharsets.ISO_8859_1)
        .lines()
        .limit(1 + random.nextInt(random.nextBoolean() ? 6 : 60))
        .forEach(
            line ->
                rows.add(
                    new ArrayList<>(Stream.of(line.split("[,;\t]", -1)).limit(width).toList())));
    for (int left = random.nextInt(6); left > 0; left--) {
      List<String> row =
          rows.get(random.nextInt(Math.min(rows.size(), random.nextBoolean() ? 3 : 60)));
      int at = random.nextInt(Math.min(row.size(), random.nextBoolean() ? 3 : 60));
      if (random.nextInt(12) == 0 && row.size() > 1) {
        row.remove(at);
      } else {
        row.set(at, CELLS.get(random.nextInt(CELLS.size())));
      }
    }
    return String.join("\n", rows.stream().map(row -> String.join(",", row)).toList())
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  private static void readSomehow(Path file, SplittableRandom random) {
    ReadOptions options = Fixtures.QUIET;
    if (random.nextInt(10) == 0) {
      SpectraFiles.read(file, options);
      return;
    }
    options = random.nextInt(4) == 0 ? options.headerRows(random.nextInt(4)) : options;
    options = random.nextInt(4) == 0 ? options.labelColumns(random.nextInt(4)) : options;
    options =
        random.nextInt(4) == 0
            ? options.totals(List.of(Totals.values()).get(random.nextInt(2)))
            : options;
    options =
        random.nextInt(6) == 0
            ? options.layout(List.of(Layout.values()).get(random.nextInt(3)))
            : options;
    options = random.nextInt(9) == 0 ? options.valueColumn("mode " + random.nextInt(4)) : options;
    TensorFiles.read(file, options).close();
  }
}
