package io.github.coreshape.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.cli.Shell.Run;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
  @TempDir Path folder;

  private final Tensor x = Samples.synthetic(1, 14, 12, 6, 3);

  @BeforeEach
  void writeInputs() throws IOException {
    TensorFiles.write(x, folder.resolve("x.npy"));
    TensorFiles.write(
        Tensor.of(new double[] {1, 2, Double.NaN, 4}, 2, 2), folder.resolve("nan.npy"));
    Files.writeString(
        folder.resolve("s.csv"), "mode,index,value\n0,1,9\n0,2,3\n0,3,1\n1,1,8\n1,2,4\n1,3,1\n");
  }

  @AfterEach
  void liftTheLimit() {
    Memory.setLimit(0);
  }

  private String[] words(String call) {
    return new Shell(folder).words(call);
  }

  private Run run(String call) {
    return new Shell(folder).run(call);
  }

  private Run inOwnJvm(String call, String... options) throws IOException {
    List<String> command = new ArrayList<>(List.of(options));
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of(words(call)));
    Path err = folder.resolve("err.txt");
    Process process = new ProcessBuilder(command).redirectError(err.toFile()).start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Run(process.onExit().join().exitValue(), out, Files.readString(err));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--budget 10%",
        "--budget 300 --solver ip --sweeps 20",
        "--budget 300 --whole 3 --max-rank 0=4 --fix-rank 1=3",
        "--max-rre 0.3",
        "--shape 2x2x5x1",
        "--budget 300 --format tt",
        "--max-rre 0.3 --format ((0,2),(1,3))",
        "--budget 300 --format best"
      })
  void aSavedFitRestoresToTheReportedError(String options) {
    JsonNode json = run("fit @x.npy --json --out @fit.npz " + options).json();
    assertTrue(
        json.propertyStream()
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet())
            .containsAll(
                Set.of("dims", "shape", "parameters", "solver", "seconds", "format", "rre")));
    assertEquals("[14,12,6,3]", json.get("dims").toString());
    assertEquals(0, run("restore @fit.npz --out @back.npy").exit());
    double rre = Plain.of(x).rre(Plain.of(TensorFiles.read(folder.resolve("back.npy"))));
    assertEquals(rre, json.get("rre").doubleValue(), 1e-12);
    assertTrue(json.get("rre_lower_bound").doubleValue() <= rre);
    assertTrue(options.contains("max-rre") ? rre <= 0.3 : json.get("parameters").intValue() <= 302);
  }

  /** On the tall tensor not even X projected on the other two factors fits in the memory. */
  @ParameterizedTest
  @CsvSource({"180,170,160,5000", "9000,24,24,46500", "24,9000,24,46500"})
  void aStreamedFitIsTheFitInMemory(long a, long b, long c, long budget) {
    try (Tensor large = Samples.synthetic(2, a, b, c)) {
      TensorFiles.write(large, folder.resolve("large.npy"));
    }
    String call = "fit @large.npy --json --budget " + budget;
    JsonNode streamed = run(call + " --memory 36m").json();
    assertTrue(Tensors.array(TensorFiles.read(folder.resolve("large.npy"))).isStreamed());
    JsonNode loaded = run(call).json();
    assertEquals(loaded.get("shape"), streamed.get("shape"));
    assertEquals(1, streamed.get("rre").doubleValue() / loaded.get("rre").doubleValue(), 5e-4);
  }

  @Test
  void packGivesTheOptimum() {
    JsonNode json = run("pack @s.csv --budget 16 --json").json();
    assertEquals("[2,2]", json.get("shape").toString());
    assertEquals(24, json.get("objective").doubleValue());
    assertEquals(16, json.get("parameters").intValue());
  }

  @Test
  void compareWritesThePageAndTheTable() throws IOException {
    Run run =
        run(
            "compare @x.npy --budgets 100:300:100 --solvers auto,greedy --out @r.html --csv @r.csv");
    assertEquals(0, run.exit(), run.err());
    assertEquals(7, run.out().lines().count());
    assertEquals(7, Files.readAllLines(folder.resolve("r.csv")).size());
    assertTrue(Files.readString(folder.resolve("r.html")).contains("Plotly.newPlot"));
  }

  @Test
  void saysWhenNothingIsSavedAndWhenThereIsNoBound() {
    assertTrue(run("fit @x.npy --budget 200%").err().contains("Nothing is saved"));
    JsonNode imputed = run("fit @nan.npy --budget 5 --missing impute --json").json();
    assertTrue(imputed.get("rre_lower_bound").isNull());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "fit @x.npy --budget 35 | the least is 36",
        "fit @x.npy --budget lots | lots",
        "fit @x.npy --denoise --max-rre 0.1 | with --denoise only --budget",
        "fit @x.npy --budget 99 --max-rre 0.1 | at most one of",
        "fit @x.npy --shape 15x1x1x1 | Rank 15 of mode 0",
        "fit @x.npy --max-rre 2 | out of range",
        "fit @x.npy --max-rre 0.1 --solver ip | under a budget",
        "fit @x.npy --budget 99 --solver best | 'best' is no choice for --solver",
        "fit @x.npy --budget 99 --solver ptas --epsilon 7 | 7",
        "fit @x.npy --budget 99 --format ((0,1),(2,2)) | wrong modes",
        "fit @x.npy --budget 99 --format tt --whole 3 | for the format tucker",
        "fit @x.npy --budget 99 --max-rank 3 | MODE=RANK",
        "fit @x.npy --budget 99 --memory 1 | 500m",
        "fit @x.npy --budget 99 --missing skip | refuse, impute, zero",
        "fit @x.npy --budget 99 --mask @nan.npy | The mask is 2x2",
        "fit @x.npy --budget 99 --out @x.npy | .npz",
        "fit @x.npy --budget 99 --frobnicate | --frobnicate",
        "fit @nan.npy --budget 99 | [1, 0]",
        "fit @nowhere.npy --budget 99 | nowhere.npy",
        "restore @x.npy --out @x.npy | input",
        "pack @s.csv --budget 16 --solver rre-greedy | needs the tensor",
        "compare @x.npy --budgets 100:300 | FROM:TO:STEP",
        "compare @x.npy --budgets 100:300:100 --csv @x.npy | input"
      })
  void aBadCallGetsOneLineAndHarmsNothing(String call, String cause) {
    Run run = run(call);
    assertEquals(2, run.exit(), run.err());
    assertEquals("", run.out());
    assertEquals(1, run.err().lines().count(), run.err());
    assertTrue(run.err().contains(cause), run.err());
    assertArrayEquals(x.toArray(), TensorFiles.read(folder.resolve("x.npy")).toArray());
  }

  @Test
  void aGermanLocaleChangesNoDigit() throws IOException {
    String call = "fit @x.npy --budget 37.5%";
    Run german = inOwnJvm(call, "-Duser.language=de", "-Duser.country=DE");
    assertEquals(run(call).out().lines().limit(5).toList(), german.out().lines().limit(5).toList());
    assertFalse(german.out().matches("(?s).*\\d,\\d\\d s.*"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--help", "pack @s.csv --budget 16 --solver ip"})
  void loadsNoNativeCode(String call) throws IOException {
    Run run = inOwnJvm(call, "-verbose:class");
    assertEquals(0, run.exit(), run.err());
    assertTrue(run.out().contains("picocli.CommandLine"));
    assertFalse(
        run.out().contains("org.bytedeco.") || run.out().contains("org.nd4j.linalg.factory"));
  }

  @Test
  void aSparseTensorMayHaveMoreCellsThanALongCounts() throws IOException {
    Files.writeString(folder.resolve("vast.tns"), "1 1 1 1 1 1 1 3\n" + "1000 ".repeat(7) + "4\n");
    String out = new Shell(folder).run("fit @vast.tns --shape 1x1x1x1x1x1x1").out();
    assertTrue(out.contains("7,001 of 1,000,000,000,000,000,000,000 numbers (7.001e-16%"), out);
    assertTrue(out.contains("RRE 0.36;"), out);
  }
}
