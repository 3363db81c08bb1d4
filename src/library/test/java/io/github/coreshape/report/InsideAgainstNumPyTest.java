package io.github.coreshape.report;

import static io.github.coreshape.report.plotly.PlotlyJsonTest.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.Fit;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

/** NumPy makes a centred and scaled fit with a whole mode, and all that its tables should hold. */
class InsideAgainstNumPyTest {
  private static final String ORACLE =
      """
      import numpy as np, warnings
      warnings.simplefilter("ignore")
      rng = np.random.default_rng(14)
      u0, u2 = (np.linalg.qr(rng.normal(size=s))[0] for s in [(732, 4), (70, 3)])
      core = 40 * rng.normal(size=(4, 6, 3))
      mean, scale = rng.normal(size=(1, 6, 70)), rng.uniform(1, 9, size=(1, 6, 1))
      treated = np.einsum("abc,ia,kc->ibk", core, u0, u2)
      rebuilt = treated * scale + mean
      x = rebuilt + rng.normal(size=rebuilt.shape) / 10
      x[217] += rng.normal(size=(6, 70))
      x[rng.random(x.shape) < 0.3] = np.nan
      x[5] = np.nan
      x = x.astype("f4")
      rows, columns, x = x, np.asfortranarray(x), x.astype("f8")
      scaled = (x - mean) / scale
      squares = (scaled - treated) ** 2
      def sums(axis):
          lost = np.nansum(squares, axis)
          return np.stack([np.isfinite(x).sum(axis), np.sqrt(np.nanmean(squares, axis)),
                           lost / np.nansum(scaled**2, axis), lost / np.nansum(squares),
                           np.sqrt(np.nanmean((x - rebuilt) ** 2, axis))], -1)
      slices0, slices1, slices2 = sums((1, 2)), sums((0, 2)), sums((0, 1))
      map20 = sums(1).transpose(1, 0, 2)
      pooled = np.sqrt(np.nanmean(squares.reshape(244, 3, 6, 70), (1, 2)))
      order = np.argsort(-abs(core), None)[:7]
      at = np.unravel_index(order, core.shape)
      alone = [np.sum((g * np.outer(u0[:, a], u2[:, c])) ** 2) for g, a, _, c in zip(core[at], *at)]
      shares = np.array(alone) / np.sum(treated**2)
      entries = np.column_stack([*at, core[at], shares, np.cumsum(shares)])
      energy = np.sum(np.einsum("ibk,kc->cib", treated, u2) ** 2, (1, 2)) / np.sum(treated**2)
      # Each pixel stands for three rows, and shows the entry that is farthest from the median.
      blocks = x[:, 4].reshape(244, 3, 70)
      firsts = np.sort(blocks[:, 0][np.isfinite(blocks[:, 0])])
      far = np.nan_to_num(abs(blocks - firsts[len(firsts) // 2]), nan=-1).argmax(1)[:, None]
      difference = np.take_along_axis((x - rebuilt)[:, 4].reshape(244, 3, 70), far, 1)
      for name in ("u0 u2 core mean scale rows columns slices0 slices1 slices2 map20 pooled"
                   " entries energy difference").split():
          np.save(name, globals()[name])
      """;

  @TempDir static Path folder;
  private static Fit fit;

  @BeforeAll
  static void askNumPy() throws Exception {
    String python = System.getProperty("coreshape.python", "");
    assumeFalse(python.isEmpty(), "Skipped: set coreshape.python to a Python with NumPy.");
    Process process =
        new ProcessBuilder(python, "-c", ORACLE)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, process.waitFor(), output);
    Tucker tucker = Tucker.of(read("core"), Map.of(0, read("u0"), 2, read("u2")));
    Decomposition centred =
        Treatment.none(tucker.dims())
            .withMean(0, read("mean"))
            .withScale(1, read("scale").toArray())
            .around(tucker);
    fit = new Fit(Result.of(centred, Origin.GIVEN_SHAPE, 0));
  }

  @AfterEach
  void freeTheLimit() {
    Memory.setLimit(0);
  }

  private static Tensor read(String name) {
    return TensorFiles.read(folder.resolve(name + ".npy"));
  }

  private static void assertHolds(String expected, Table table, int fromColumn) {
    DoubleStream.Builder values = DoubleStream.builder();
    for (int row = 0; row < table.rowCount(); row++) {
      for (int column = fromColumn; column < table.columnCount(); column++) {
        values.add(table.nCol(column).getDouble(row));
      }
    }
    assertArrayEquals(read(expected).toArray(), values.build().toArray(), 1e-11, expected);
  }

  private static double[] numbers(JsonNode array) {
    DoubleStream.Builder values = DoubleStream.builder();
    for (JsonNode item : array) {
      (item.isArray() ? Arrays.stream(numbers(item)) : DoubleStream.of(item.asDouble(Double.NaN)))
          .forEach(values);
    }
    return values.build().toArray();
  }

  @ParameterizedTest
  @CsvSource({"rows, false", "rows, true", "columns, false", "columns, true"})
  void residualsAreThoseOfTheObservedEntriesAsFitted(String layout, boolean streamed) {
    Memory.setLimit(streamed ? 1 : 0);
    Tensor x = read(layout);
    Memory.setLimit(0);
    assertEquals(streamed, Tensors.array(x).isStreamed());
    for (int mode = 0; mode < 3; mode++) {
      assertHolds("slices" + mode, Tables.residuals(x, fit, mode), 1);
    }
    Table map = Tables.residualMap(x, fit, 2, 0);
    assertHolds("map20", map, 2);
    assertEquals("3, 7", map.getString(3 * 732 + 7, 0) + ", " + map.getString(3 * 732 + 7, 1));
    JsonNode slices = json(Plots.residuals(x, fit, 0));
    assertArrayEquals(
        read("slices0").slice(1, 1).toArray(), numbers(slices.at("/data/0/y")), 1e-11);
    assertEquals("mode 0 217", slices.at("/layout/annotations/0/text").asText());
    assertArrayEquals(
        read("pooled").toArray(),
        numbers(json(Plots.residualMap(x, fit, 0, 2)).at("/data/0/z")),
        1e-3);
    assertArrayEquals(
        read("difference").toArray(),
        numbers(json(Plots.slices(x, fit, 1, 4)).at("/data/2/z")),
        1e-3);
  }

  @Test
  void aCoreEntrysShareIsTheEnergyThatItAloneRebuilds() {
    assertHolds("entries", Tables.coreEntries(fit, 7), 0);
    assertArrayEquals(
        read("entries").slice(1, 4).toArray(),
        numbers(json(Plots.coreEntries(fit, 7)).at("/data/0/x")),
        1e-12);
  }

  @Test
  void aFactorComesWithEachComponentsShare() {
    assertHolds("u2", Tables.factor(fit, 2), 1);
    JsonNode line = json(Plots.factor(fit, 2, 2, 1)).at("/data/1");
    assertArrayEquals(read("u2").slice(1, 1).toArray(), numbers(line.path("y")));
    String share = String.format(Locale.ROOT, "%.1f", 100 * read("energy").get(1));
    assertTrue(line.path("name").asText().equals("component 1 (" + share + "%)"), share);
    JsonNode points = json(Plots.components(fit, 0, 3, 1)).at("/data/0");
    assertArrayEquals(read("u0").slice(1, 3).toArray(), numbers(points.path("x")));
    assertArrayEquals(read("u0").slice(1, 1).toArray(), numbers(points.path("y")));
  }
}
