package io.github.coreshape.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.FitPart;
import io.github.coreshape.Projection;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestoreCommandTest {
  private static final Tensor X =
      Samples.synthetic(1, 3, 4, 5)
          .withModeNames("shop", "day", "band")
          .withLabels(0, List.of("Oslo", "a,\"b\"", "=1+1"))
          .withLabels(1, List.of("1", "2", "03", "2020"));
  private static final Fit FIT = CoreShape.fit(X, Shape.of(2, 2, 2));

  @TempDir Path folder;

  @BeforeEach
  void saveTheFit() {
    FitFiles.write(FIT, folder.resolve("fit.npz"));
  }

  private Shell.Run restore(String options) {
    return new Shell(folder).run("restore @fit.npz " + options);
  }

  @Test
  void longFormReadsBackWithItsLabels() throws IOException {
    assertEquals(0, restore("--out @x.csv --slice shop=:2 --slice band=3:5").exit());
    Tensor back = TensorFiles.read(folder.resolve("x.csv"));
    assertEquals(X.labels().names(), back.labels().names());
    assertEquals(
        List.of(List.of("Oslo", "a,\"b\""), X.labels().labels().get(1), List.of("3", "4")),
        back.labels().labels());
    assertArrayEquals(
        FIT.reconstruct().range(0, 0, 2).range(2, 3, 2).toArray(), back.toArray(), 1e-12);
    restore("--out @x.csv --slice day=index:0 --slice band=0");
    List<String> lines = Files.readAllLines(folder.resolve("x.csv"));
    assertEquals("shop,value", lines.get(0));
    assertTrue(lines.get(3).startsWith("'=1+1,"));
  }

  @Test
  void aNumberThatIsBothAnIndexAndALabelHasTwoSpellings() {
    restore("--out @x.npy --slice shop=Oslo --slice day=label:2 --slice 2=4");
    assertEquals(FIT.decomposition().get(0, 1, 4), read().get(0), 1e-12);
    restore("--out @x.npy --slice shop=Oslo --slice day=index:2 --slice 2=4");
    assertEquals(FIT.decomposition().get(0, 2, 4), read().get(0), 1e-12);
    restore("--out @x.npy --slice day=2020");
    assertArrayEquals(FIT.decomposition().slice(1, 3).toArray(), read().toArray(), 1e-12);
    assertArrayEquals(new long[] {3, 5}, read().dims());
  }

  @Test
  void aCompactFileIsRestoredAndProjectedAsItsPlainArraysAre() throws IOException {
    Fit compact =
        CoreShape.on(X)
            .center("band")
            .scale("day")
            .limits(RankLimits.none().whole("shop"))
            .fitCompact(1e-4);
    FitFiles.write(compact, folder.resolve("small.csz"));
    TensorFiles.write(X, folder.resolve("x.npy"));
    Shell shell = new Shell(folder);
    assertEquals(0, shell.run("restore @small.csz --out @small.npz").exit());
    for (String call :
        List.of("restore @small.%s --slice shop=Oslo", "project @small.%s @x.npy --mode band")) {
      for (String kind : List.of("csz", "npz")) {
        Shell.Run run = shell.run(call.formatted(kind) + " --out @" + kind + ".csv");
        assertEquals(0, run.exit(), run.err());
      }
      assertEquals(
          Files.readString(folder.resolve("npz.csv")), Files.readString(folder.resolve("csz.csv")));
    }
    Fit plain = FitFiles.read(folder.resolve("small.npz"));
    assertEquals(X.labels(), plain.labels());
    assertTrue(plain.treated().tucker().isWhole(0));
    assertEquals(compact.rreOriginal(), plain.decomposition().rre(X), 1e-12);
    assertArrayEquals(
        X.toArray(), Projection.of(plain, X, "band").reconstruct().toArray(), 0.02 * X.norm());
  }

  private Tensor read() {
    return TensorFiles.read(folder.resolve("x.npy"));
  }

  @Test
  void onlyThePartIsComputed() {
    Tensor factor = Samples.synthetic(1, 100_000, 1);
    Tucker huge =
        Tucker.of(Tensor.of(new double[] {1}, 1, 1, 1), Map.of(0, factor, 1, factor, 2, factor));
    Fit fit = new Fit(Result.of(huge, Origin.GIVEN_SHAPE, 0));
    Tensor part = FitPart.of(fit).at(0, 99_999).range(1, 5, 7).range(2, 0, 3).reconstruct();
    assertEquals(
        factor.get(99_999, 0) * factor.get(6, 0) * factor.get(2, 0), part.get(1, 2), 1e-12);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--out @x.npy --slice band=5 | take 0 to 4",
        "--out @x.npy --slice band=-1 | take 0 to 4",
        "--out @x.npy --slice band=2:2 | within 0:5",
        "--out @x.npy --slice band=2:6 | within 0:5",
        "--out @x.npy --slice band | MODE=FROM:TO",
        "--out @x.npy --slice shop=Rome | a label such as \"Oslo\"",
        "--out @x.npy --slice week=1 | no mode \"week\"",
        "--out @x.npy --slice 2=1 --slice band=0:2 | two slices",
        "--out @x.npy --slice day=2 | day=index:2 for the first, or day=label:2 ",
        "--out @x.npy --slice day=3 | day=label:03",
        "--out @x.npy --slice day=0:2 | day=index:0:2",
        "--out @x.npy --dtype int64 --missing-value 9007199254740993 | lose digits",
        "--out @x.npz --slice 1=1 | give only --out",
        "--out @x.txt | .npy or .csv",
        "--out @fit.npz | would overwrite"
      })
  void aBadCallIsRefusedWithItsCause(String options, String cause) {
    Shell.Run run = restore(options);
    assertEquals(2, run.exit());
    assertTrue(run.err().contains(cause), run.err());
    assertFalse(Files.exists(folder.resolve("x.npy")));
  }
}
