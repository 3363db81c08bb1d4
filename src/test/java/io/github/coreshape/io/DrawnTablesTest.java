package io.github.coreshape.io;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DrawnTablesTest {
  /** Every advised option must give a tensor, and one of them the tensor that was written. */
  @Test
  void aTableIsReadOrItsAdviceLeadsToIt(@TempDir Path folder)
      throws IOException, InterruptedException {
    List<JsonNode> cases = Differential.draw("draw_tables", 40, folder);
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
}
