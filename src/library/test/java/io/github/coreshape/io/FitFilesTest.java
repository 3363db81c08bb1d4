package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.ROOT;
import static io.github.coreshape.io.Fixtures.assertRefused;
import static io.github.coreshape.io.Fixtures.assertSameEntries;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FitFilesTest {
  @TempDir Path folder;

  private static Tensor labelled() {
    return TensorFiles.read(ROOT.resolve("same/long.csv"));
  }

  /** These files must open in every later release. Never write them again. */
  @ParameterizedTest
  @CsvSource({"tucker, tucker", "whole, tucker", "tt, tt", "tree, '((0,2),1)'"})
  void version1StillOpens(String name, String format) {
    Fit fit = FitFiles.read(Fixtures.resource("fits-v1/" + name + ".npz"));
    assertEquals(format, fit.format());
    assertEquals(fit.rre(), fit.decomposition().rre(Fixtures.same()), 1e-12);
    assertEquals(labelled().labels(), fit.labels());
    assertEquals(name.equals("whole"), format.equals("tucker") && fit.tucker().isWhole(2));
  }

  /** This file must open in every later release. Never write it again. */
  @Test
  void version2StillOpens() {
    Fit fit = FitFiles.read(Fixtures.resource("fits-v2/centred.npz"));
    Tensor x = Fixtures.same();
    assertEquals(List.of(0), fit.treatment().centered());
    assertEquals(List.of(2, 1), fit.treatment().scaled());
    assertEquals(37 * 2.5 - 2 * 120 / 6.0, fit.treatment().mean(0).get(0, 0, 0), 1e-12);
    assertEquals(fit.rreOriginal(), fit.decomposition().rre(x), 1e-12);
    assertEquals(fit.rre(), fit.treated().tucker().rre(fit.treatment().apply(x)), 1e-12);
    assertEquals(labelled().labels(), fit.labels());
  }

  /** This file must open in every later release. Never write it again. */
  @Test
  void version4StillOpens() {
    Fit fit = FitFiles.read(Fixtures.resource("fits-v4/cp.npz"));
    assertEquals(List.of("cp", Shape.of(2)), List.of(fit.format(), fit.shape()));
    assertEquals(List.of(0), fit.treatment().centered());
    assertEquals(fit.rreOriginal(), fit.decomposition().rre(Fixtures.same()), 1e-12);
    assertEquals(labelled().labels(), fit.labels());
  }

  @Test
  void aFileOfTheFirstReleaseClaimsNoMoreThanItShows() {
    String verdict = FitFiles.read(Fixtures.resource("fits-v1/whole.npz")).verdict();
    assertTrue(verdict.contains("within any rank limits"), verdict);
  }

  @Test
  void theVerdictComesBackWithItsConditions() {
    double[] values = Samples.synthetic(1, 12, 9, 8).toArray();
    Fitter complete = CoreShape.on(Tensor.of(values, 12, 9, 8));
    values[7] = Double.NaN;
    Fitter gappy = CoreShape.on(Tensor.of(values, 12, 9, 8));
    for (Fitter fitter :
        List.of(
            complete.limits(RankLimits.none().atMost(0, 1)),
            complete.center(1).scale(0),
            complete.center(0).format("tt"),
            complete.withoutBound(),
            gappy.missing(Missing.ZERO),
            gappy.missing(Missing.IMPUTE).center(0))) {
      Fit fit = fitter.fit(Budget.of(200));
      FitFiles.write(fit, folder.resolve("fit.npz"));
      Fit back = FitFiles.read(folder.resolve("fit.npz"));
      assertEquals(fit.toString(), back.toString());
      assertEquals(fit.validationRre(), back.validationRre());
      assertSameEntries(fit.reconstruct(), back.reconstruct());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tucker", "cp", "tt", "ht", "((0,2),1)"})
  void aFitComesBackAsItWas(String format) {
    Fit fit =
        new Fit(
            CoreShape.on(labelled())
                .format(format)
                .fit(Budget.of(60))
                .result()
                .withNote("</script> é"));
    FitFiles.write(fit, folder.resolve("fit.npz"));
    Fit back = FitFiles.read(folder.resolve("fit.npz"));
    assertSameEntries(fit.reconstruct(), back.reconstruct());
    assertEquals(
        List.of(
            fit.format(), fit.solver(), fit.rre(), fit.rreLowerBound(), fit.labels(), fit.notes()),
        List.of(
            back.format(),
            back.solver(),
            back.rre(),
            back.rreLowerBound(),
            back.labels(),
            back.notes()));
    TensorFiles.write(back.decomposition(), folder.resolve("x.npy"));
    assertArrayEquals(
        fit.reconstruct().toArray(), TensorFiles.read(folder.resolve("x.npy")).toArray(), 1e-10);
  }

  @Test
  void aFitWithoutABoundComesBackWithoutOne() {
    Tucker tucker = CoreShape.fit(Fixtures.same(), Budget.of(60)).tucker();
    FitFiles.write(new Fit(Result.of(tucker, "given", 0.5)), folder.resolve("fit.npz"));
    assertTrue(FitFiles.read(folder.resolve("fit.npz")).rreLowerBound().isEmpty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "\"format_version\":1 => \"format_version\":5 => update coreshape",
        "\"format_version\":1 => \"format_version\":2 => lacks rre_original",
        "\"format_version\":1 => \"format_version\":2,\"center\":[0],\"scale\":[],\"rre_original\":0 => lacks the array mean_0",
        "\"dims\":[6, => \"dims\":[7, => dims",
        "\"solver\" => \"other\" => lacks solver",
        "{ => [ => damaged"
      })
  void metaThatCannotBeTrustedIsRefused(String from, String to, String cause) throws IOException {
    Map<String, AtomicFiles.Content> arrays = new HashMap<>();
    Path file = folder.resolve("fit.npz");
    try (Npz npz = new Npz(Fixtures.resource("fits-v1/tucker.npz"))) {
      for (String name : List.of("core", "factor_0", "factor_1", "factor_2")) {
        arrays.put(name, out -> npz.copy(name, 0, out));
      }
      arrays.put("meta", Npz.ofText(npz.text("meta", 10_000).replace(from, to)));
      AtomicFiles.write(file, out -> Npz.write(out, arrays));
    }
    assertRefused(() -> FitFiles.read(file), cause);
  }

  @Test
  void aFitAndATensorAreToldApart() {
    assertRefused(() -> FitFiles.read(ROOT.resolve("same/plain.npz")), "no saved fit");
    assertRefused(() -> FitFiles.read(ROOT.resolve("same/c.npy")), "no saved fit");
    assertRefused(() -> TensorFiles.read(Fixtures.resource("fits-v1/tree.npz")), "restore");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tucker", "tt"})
  void pythonRebuildsAFitToItsRre(String format) throws IOException, InterruptedException {
    Tensor x = Samples.synthetic(3, 12, 9, 8, 4);
    RankLimits limits = format.equals("tt") ? RankLimits.none() : RankLimits.none().whole(3);
    Fit fit = CoreShape.on(x).format(format).limits(limits).fit(Budget.percent(12));
    FitFiles.write(fit, folder.resolve("fit.npz"));
    TensorFiles.write(x, folder.resolve("x.npy"));
    String program =
        """
        import json, sys, numpy, tensorly
        fit, x = (numpy.load(name, allow_pickle=False) for name in sys.argv[1:])
        meta = json.loads(fit['meta'].tobytes())
        if meta['format'] == 'tt':
            y = tensorly.tt_to_tensor([fit[f'core_{n}'] for n in range(x.ndim)])
        else:
            y = fit['core']
            for n in range(y.ndim):
                if f'factor_{n}' in fit:
                    y = numpy.moveaxis(numpy.tensordot(fit[f'factor_{n}'], y, (1, n)), 0, n)
        print(meta['rre'], ((x - y) ** 2).sum() / (x ** 2).sum())
        """;
    String printed = Fixtures.python(program, folder.resolve("fit.npz"), folder.resolve("x.npy"));
    double[] rres = Arrays.stream(printed.split(" ")).mapToDouble(Double::parseDouble).toArray();
    assertArrayEquals(new double[] {fit.rre(), fit.rre()}, rres, 1e-10);
  }

  @Test
  void aSavedCpFitIsNotTakenForData() {
    Path file = Fixtures.resource("fits-v4/cp.npz");
    String message =
        assertThrows(BadInputException.class, () -> TensorFiles.read(file)).getMessage();
    assertTrue(message.contains("is a saved fit"), message);
  }
}
