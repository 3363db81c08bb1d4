package io.github.coreshape.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cli.Reading;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Has Python's libraries write seeded files (see differential.py), and checks that coreshape reads
 * what they read or refuses by cause. The system properties {@code coreshape.draws}, {@code
 * coreshape.seed} and {@code coreshape.writer} set the files for each writer, the first seed and a
 * pattern for the writers' names; {@code coreshape.keep} names a folder that keeps the files.
 */
final class Differential {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Differential() {}

  /** Writes files with each writer of a Python module, and returns the cases. */
  static List<JsonNode> draw(String module, int draws, Path scratch)
      throws IOException, InterruptedException {
    Path folder = Path.of(System.getProperty("coreshape.keep", scratch.toString()));
    Fixtures.python(
        "import sys; sys.dont_write_bytecode = True; sys.path.insert(0, 'src/formats/test/python')\n"
            + "import differential; differential.draw('%s', sys.argv[1], %d, %d, '%s')"
                .formatted(
                    module,
                    Integer.getInteger("coreshape.seed", 0),
                    Integer.getInteger("coreshape.draws", draws),
                    System.getProperty("coreshape.writer", "")),
        folder);
    List<JsonNode> cases = new ArrayList<>();
    JSON.readTree(folder.resolve("cases.json").toFile()).forEach(cases::add);
    return cases;
  }

  /** Reads every case, and fails with a line for each that went wrong. */
  static void check(List<JsonNode> cases) throws IOException {
    List<String> faults = new ArrayList<>();
    Map<String, Integer> counts = new TreeMap<>();
    for (JsonNode one : cases) {
      String outcome = "read";
      String fault;
      StringWriter notes = new StringWriter();
      try (Tensor x = Reading.of(words(one), notes)) {
        fault = difference(one, x, notes.toString());
      } catch (BadInputException e) {
        outcome = "refused";
        fault = holds(e.getMessage(), one.get("refusal")) ? null : "refused: " + e.getMessage();
      } catch (RuntimeException e) {
        fault = e + " at " + e.getStackTrace()[0];
      } finally {
        Memory.setLimit(0);
      }
      counts.merge(one.get("writer").asText() + " " + outcome, 1, Integer::sum);
      if (fault != null) {
        faults.add(
            one.get("name").asText() + ": " + fault + " [" + one.get("about").asText() + "]");
      }
    }
    System.out.println(counts + ", " + faults.size() + " wrong");
    assertEquals(
        0, faults.size(), String.join("\n", faults.subList(0, Math.min(40, faults.size()))) + "\n");
    assertTrue(counts.keySet().stream().anyMatch(key -> key.endsWith(" read")), "None was read.");
  }

  /** Returns the file of a case, and then its flags. */
  static List<String> words(JsonNode one) {
    List<String> words = new ArrayList<>(List.of(one.get("file").asText()));
    one.get("options").forEach(word -> words.add(word.asText()));
    return words;
  }

  private static boolean holds(String text, JsonNode pattern) {
    return !pattern.isNull() && Pattern.compile(pattern.asText()).matcher(text).find();
  }

  private static @Nullable String difference(JsonNode one, Tensor x, String notes)
      throws IOException {
    if (one.get("dims").isNull()) {
      return "read as " + x + ", but it must be refused";
    }
    long[] dims = JSON.convertValue(one.get("dims"), long[].class);
    if (!Arrays.equals(dims, x.dims())) {
      return "read as " + x + ", not " + Arrays.toString(dims);
    }
    byte[] bytes = Files.readAllBytes(Path.of(one.get("expected").asText()));
    DoubleBuffer expected = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    double[] values = x.toArray();
    double tolerance = one.get("tolerance").asDouble();
    for (int at = 0; at < values.length; at++) {
      double wanted = expected.get(at);
      if (Double.compare(values[at], wanted) != 0
          && !(Math.abs(values[at] - wanted) <= tolerance)) {
        return "entry " + at + " is " + values[at] + ", not " + wanted;
      }
    }
    if (!one.get("names").isNull()
        && !one.get("names").equals(JSON.valueToTree(x.labels().names()))) {
      return "names " + x.labels().names() + ", not " + one.get("names");
    } else if (!one.get("labels").isNull()
        && !one.get("labels").equals(JSON.valueToTree(x.labels().labels()))) {
      return "labels " + x.labels().labels() + ", not " + one.get("labels");
    }
    return one.get("note").isNull() || holds(notes, one.get("note"))
        ? null
        : "no note " + one.get("note") + " in: " + notes.strip();
  }
}
