package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.Advice;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import jdk.jshell.JShell;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

public class AdviceTest {
  /** Where pasted code leaves its value. */
  public static final List<Object> RESULTS = new ArrayList<>();

  private static final Pattern CALLS =
      Pattern.compile("ReadOptions\\.defaults\\(\\)(\\.\\w+\\([^()]*(\\([^()]*\\))?\\))+");
  private static final JShell KERNEL = JShell.builder().executionEngine("local").build();

  @TempDir Path folder;

  @BeforeAll
  static void importWhatANotebookDoes() {
    Stream.of("", "io.", "packing.", "report.", "tensor.", "tree.", "tucker.")
        .forEach(name -> KERNEL.eval("import io.github.coreshape." + name + "*;"));
  }

  @AfterAll
  static void stop() {
    KERNEL.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          add --layout labelled-grid.        | add ReadOptions.defaults().layout(ReadOptions.Layout.LABELLED_GRID).
          --header-rows 1 --label-columns 2  | ReadOptions.defaults().headerRows(1).labelColumns(2)
          --index-columns "a $1","b", or     | ReadOptions.defaults().indexColumns("a $1", "b"), or
          --dims 100x200x30 for it           | ReadOptions.defaults().dims(100, 200, 30) for it
          the label "a --layout grid" in x   | the label "a --layout grid" in x
          a--layout.csv needs --no-such 1    | a--layout.csv needs --no-such 1
          """)
  void flagsBecomeCalls(String shell, String java) {
    assertEquals(java, Advice.inJava(shell, ReadOptions.defaults()));
  }

  /**
   * Each way through the questions ends in a tensor, and in the same one in Java as in the shell.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "shop,good,jan,feb/A,x,15,7/A,y,3,25/B,x,9,4/B,y,85,6",
        "shop,good,low,high/A,x,1.5,7.5/A,y,3,2.5/B,x,9,4/B,y,8.5,6",
        "0,2015,2016,2017/1,1.5,7,3/2,2.5,9,4/3,8,1,5",
        "id,a,b,value/1,x,u,5/2,x,v,7/3,y,u,3/4,y,v,2/5,z,u,9/6,z,v,4",
        "shop;a;b/K\u00f6ln;1,500;7/B;3;2,500/All;3;7",
        "1.5,2/,/3,4",
        "user,page/u,a/u,a/v,b",
        "user,page,hour/u,a,1/u,a,1/v,b,2",
        "matrix/2/2 3/1/2/3/4/5/6"
      })
  void adviceWorksWhenPasted(String lines) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("x.txt"), lines.replace('/', '\n'), StandardCharsets.ISO_8859_1);
    List<String> inShell =
        Advised.readings(List.of(file.toString())).values().stream()
            .map(AdviceTest::entries)
            .toList();
    assertEquals(inShell, follow(file, ReadOptions.defaults()));
    assertRefused(() -> TensorFiles.read(file), "ReadOptions.defaults().");
  }

  @Test
  void aCallThatTakesNoGapsSaysHowToFillThem() {
    String gaps =
        "Tensor.of(java.util.stream.IntStream.range(0, 8000).mapToDouble(n -> n == 5 ? Double.NaN : 2).toArray(), 20, 20, 20)";
    Tensor x = (Tensor) evaluate(gaps);
    String message = assertThrows(BadInputException.class, () -> Hosvd.of(x)).getMessage();
    String[] advice =
        message
            .replaceAll(".*in Java, fit with |\\)\\.$", "")
            .split(", and give any other call ", -1);
    KERNEL.eval("Tensor x = " + gaps + ";");
    KERNEL.eval("Fit fit = " + advice[0] + ".fit(Budget.percent(10));");
    assertEquals(2, ((Tensor) evaluate(advice[1])).get(0, 0, 5), 1e-3);
  }

  private static List<String> follow(Path file, ReadOptions options) {
    try {
      return List.of(entries(TensorFiles.read(file, options.notes(note -> {}))));
    } catch (BadInputException e) {
      return CALLS
          .matcher(e.getMessage())
          .results()
          .flatMap(calls -> follow(file, (ReadOptions) evaluate(calls.group())).stream())
          .toList();
    }
  }

  private static String entries(Tensor x) {
    return Arrays.toString(x.dims()) + Arrays.toString(x.toArray());
  }

  private static Object evaluate(String expression) {
    KERNEL.eval("io.github.coreshape.io.AdviceTest.RESULTS.add(" + expression + ");");
    assertEquals(1, RESULTS.size(), expression);
    return RESULTS.remove(0);
  }
}
