package io.github.coreshape.io;

import static io.github.coreshape.codec.Specimens.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.FitPart;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.io.ReadOptions.Dtype;
import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reading a value as missing, and rebuilding in a narrow type. */
class TypesAndMarksTest {
  private static final double NAN = Double.NaN;

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();
  private final ReadOptions options = ReadOptions.defaults().notes(notes::add);

  /** Returns a fit that rebuilds these values exactly. */
  private static Fit exactly(double... values) {
    Tucker whole = new Tucker(Tensor.of(values, values.length), Map.of());
    return new Fit(Result.of(whole, Origin.GIVEN_SHAPE, 0));
  }

  private Path saved(Dtype type, double... values) {
    Path file = folder.resolve(type + ".npy");
    FitPart.of(exactly(values)).dtype(type).writeNpy(file);
    return file;
  }

  @ParameterizedTest
  @CsvSource({
    "UINT8, 0, 2, 4, 255",
    "INT8, -128, 2, 4, 127",
    "UINT16, 0, 2, 4, 65535",
    "INT16, -32768, 2, 4, 32767",
    "UINT32, 0, 2, 4, 4294967295",
    "INT32, -2147483648, 2, 4, 2147483647",
    "UINT64, 0, 2, 4, 0x1.fffffffffffffp63",
    "INT64, -0x1p63, 2, 4, 0x1.fffffffffffffp62",
    "FLOAT16, -65504, 2.5, 3.599609375, 65504",
    "FLOAT32, -0x1.fffffep127, 2.5, 3.5999999046325684, 0x1.fffffep127"
  })
  void valuesAreRoundedAndClipped(Dtype type, double least, double tie, double near, double most) {
    Tensor read = TensorFiles.read(saved(type, -1e300, 2.5, 3.6, 1e300));
    assertEquals(type.name(), read.type().name());
    assertArrayEquals(new double[] {least, tie, near, most}, read.toArray());
  }

  @Test
  void everyFiniteHalfComesBack() {
    ByteBuffer bits = ByteBuffer.allocate(2);
    double[] halves =
        IntStream.range(0, 1 << 16)
            .mapToDouble(n -> ElementType.FLOAT16.get(bits.putShort(0, (short) n), 0))
            .filter(Double::isFinite)
            .toArray();
    assertArrayEquals(halves, TensorFiles.read(saved(Dtype.FLOAT16, halves)).toArray(), 0);
  }

  @ParameterizedTest
  @CsvSource({"--shape 1 --out @f.npz, f.npz", "--max-bytes 60 --out @f.csz, f.csz"})
  void aSavedFitRemembersItsType(String goal, String name) throws IOException {
    Shell shell = new Shell(folder);
    saved(Dtype.UINT8, 0, 255, 7, 255);
    assertEquals(0, shell.run("fit @UINT8.npy " + goal).exit());
    assertEquals(0, shell.run("restore @" + name + " --out @plain.npy").exit());
    assertEquals(ElementType.FLOAT64, TensorFiles.read(folder.resolve("plain.npy")).type());
    assertEquals(0, shell.run("restore @" + name + " --dtype original --out @x.npy").exit());
    assertEquals(-1, Files.mismatch(folder.resolve("UINT8.npy"), folder.resolve("x.npy")));
    assertEquals(0, shell.run("restore @" + name + " --dtype original --out @x.csv").exit());
    assertEquals("1,255", Files.readAllLines(folder.resolve("x.csv")).get(2));
  }

  @Test
  void anOlderFileHasNoTypeToGoBackTo() {
    for (String name : List.of("fits-v1/tucker.npz", "compact-v1/exact.csz")) {
      assertRefused(
          () -> FitPart.of(FitFiles.read(Fixtures.resource(name))).originalDtype(),
          "did not record");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "FLOAT32, 9.96921e36, 9.96921e36",
    "FLOAT32, -1e300, -3.4e38",
    "FLOAT16, -9999, -9999",
    "INT16, -9999, -9999",
    "FLOAT64, 0.1, 0.1",
    "UINT8, 0, -0.0"
  })
  void aMarkIsTakenAsTheTypeStoresIt(Dtype type, double stored, double given) {
    Path file = saved(type, 1, stored, 3);
    Tensor x = TensorFiles.read(file, options.missingValue(given));
    assertArrayEquals(new double[] {1, NAN, 3}, x.toArray());
    assertEquals(type.name(), x.type().name());
    assertEquals(List.of(), notes);
  }

  @Test
  void aFileWithMarksIsStillStreamed() {
    Path file = saved(Dtype.FLOAT32, IntStream.range(0, 1 << 21).mapToDouble(i -> i % 7).toArray());
    Fixtures.leaveFree(4 << 20);
    try {
      Tensor x = TensorFiles.read(file, options.missingValue(2).missingValue(6));
      assertTrue(Tensors.array(x).isStreamed());
      assertArrayEquals(
          new double[] {1, NAN, NAN}, new double[] {x.get(701), x.get(702), x.get(706)});
    } finally {
      Memory.setLimit(0);
    }
  }

  @Test
  void aMarkThatIsNowhereIsNoted() {
    Tensor x =
        TensorFiles.read(saved(Dtype.UINT8, 1, 255, 2), options.missingValue(-1).missingValue(1.5));
    assertArrayEquals(new double[] {1, 255, 2}, x.toArray());
    assertEquals(2, notes.size(), notes.toString());
    assertTrue(notes.get(0).contains("No entry has the missing value -1"), notes.get(0));
  }

  @Test
  void marksInATableAreLeftOutBeforeRowsAreJoined() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("x.csv"),
            "shop,day,value\na,mon,4\na,mon,-9\na,tue,-9\nb,mon,-4\nb,mon,-5\nb,tue,1\n");
    Tensor x =
        TensorFiles.read(file, options.missingValue(-9).aggregate(ReadOptions.Aggregate.SUM));
    assertArrayEquals(new double[] {4, NAN, -9, 1}, x.toArray());
  }

  @Test
  void everyFormatTakesAMark() throws IOException {
    double[] expected =
        Arrays.stream(Fixtures.same().toArray()).map(v -> v == 59 ? NAN : v).toArray();
    Tensor same = Fixtures.same();
    int checked = 0;
    for (String name : Fixtures.names("same")) {
      Path file = Fixtures.ROOT.resolve("same").resolve(name);
      try {
        if (!Arrays.equals(same.toArray(), TensorFiles.read(file, options).toArray())) {
          continue;
        }
      } catch (BadInputException needsAnOption) {
        continue;
      }
      assertArrayEquals(expected, TensorFiles.read(file, options.missingValue(59)).toArray(), name);
      checked++;
    }
    assertTrue(checked >= 20, "Only " + checked);
  }

  @Test
  void theShellTakesANegativeMark() {
    saved(Dtype.FLOAT32, 3, -9.9e36, 4);
    JsonNode answer =
        new Shell(folder)
            .run(
                "fit @FLOAT32.npy --missing-value -9.9e36 --missing keep --max-rre 1e-6 --compact --json")
            .json();
    assertTrue(answer.get("max_abs_error").doubleValue() < 0.005, answer.toString());
  }

  @ParameterizedTest
  @CsvSource({
    "FLOAT16, -9999, false",
    "FLOAT16, 50000, false",
    "FLOAT16, -1000, true",
    "FLOAT32, 99999999, false",
    "FLOAT32, 9.96921e36, true",
    "FLOAT32, -999.9, true",
    "INT64, -0x1p63, true"
  })
  void aMarkIsWrittenWithAllItsDigitsOrRefused(Dtype type, double mark, boolean held) {
    Executable rounding = () -> Narrowing.edit(ElementType.valueOf(type.name()), true, mark);
    if (held) {
      double[] values = {NAN, mark};
      Narrowing.edit(ElementType.valueOf(type.name()), true, mark).visit(0, values, 2);
      assertEquals(1, values[0] / mark, 1e-7);
      assertNotEquals(values[0], values[1], "A value is taken for a gap.");
    } else {
      assertThrows(BadInputException.class, rounding);
    }
  }
}
