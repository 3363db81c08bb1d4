package io.github.coreshape.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Memory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits, restores and projects from the shell, and has NumPy work out each result anew. */
class AnalysisAgainstNumPyTest {
  private static final String DATA =
      """
      def tensor(*dims):
          factors = [rng.normal(size=(n, 3)) for n in dims]
          x = np.einsum('abc,ia,jb,kc->ijk', rng.normal(size=(3, 3, 3)), *factors)
          return (x + 0.1 * rng.normal(size=dims) + 5 + rng.normal(size=dims[1:])) * np.arange(1, dims[2] + 1)
      rng = np.random.default_rng(1)
      x = tensor(14, 9, 8)
      seen = rng.random(x.shape) > 0.15
      np.save('x.npy', x)
      np.save('fortran.npy', np.asfortranarray(x, dtype='f4'))
      np.save('gaps.npy', np.where(seen, x, np.nan))
      np.save('masked.npy', np.where(seen, x, 1e6))
      np.save('mask.npy', np.asfortranarray(seen))
      np.save('large.npy', tensor(150, 130, 110))
      np.save('large-fortran.npy', np.asfortranarray(np.load('large.npy')))
      for name in 'x', 'large':
          y = np.load(name + '.npy')
          y = y + rng.normal(size=y.shape)
          y[2:][rng.random(y[2:].shape) < 0.2] = np.nan
          np.save('new-' + name + '.npy', y)
      """;

  private static final String CHECK =
      """
      from functools import partial
      close = partial(np.testing.assert_allclose, rtol=1e-7, atol=1e-9)
      name, new, mode, options = sys.argv[1], sys.argv[2], int(sys.argv[3]), sys.argv[4]
      fit, printed = dict(np.load('fit.npz')), json.load(open('fit.json'))
      meta = json.loads(fit.pop('meta').tobytes())
      center, scale = printed['center'], printed['scale']
      assert meta['format_version'] == (2 if center or scale else 1)
      assert printed['parameters'] == sum(array.size for array in fit.values())

      def treat(t, own_mean, own_scale):
          used = {}
          for n in center:
              used[f'mean_{n}'] = np.nanmean(t, n, keepdims=True) if own_mean(n) else fit[f'mean_{n}']
              t = t - used[f'mean_{n}']
          for n in scale:
              rms = np.sqrt(np.nanmean(t**2, tuple({0, 1, 2} - {n}), keepdims=True))
              used[f'scale_{n}'] = rms if own_scale(n) else fit[f'scale_{n}']
              t = t / used[f'scale_{n}']
          return t, used

      def rebuild(arrays):
          if meta['format'] == 'tt':
              return np.einsum('aib,bjc,ckd->ijk', *(arrays[f'core_{n}'] for n in range(3)))
          if meta['format'] == '((0,2),1)':
              return np.einsum('ia,jb,kc,acd,db->ijk', *(arrays[f'node_{n}'] for n in range(5)))
          t = arrays['core']
          for n in range(3):
              if f'factor_{n}' in arrays:
                  t = np.moveaxis(np.tensordot(arrays[f'factor_{n}'], t, (1, n)), 0, n)
          return t

      def rre(t, fitted):
          return np.nansum((t - fitted) ** 2) / np.nansum(t**2)

      x = np.load(name).astype(float)
      x = np.where(np.load('mask.npy'), x, np.nan) if '--mask' in options else x
      x = np.nan_to_num(x) if 'zero' in options else x
      treated, used = treat(x, lambda n: True, lambda n: True)
      for key, array in used.items():
          close(fit[key], array)
      restored = rebuild(fit)
      close(printed['rre'], rre(treated, restored))
      assert (printed['rre_lower_bound'] or 0) <= printed['rre']
      restored = restored * math.prod(fit[f'scale_{n}'] for n in scale) + sum(fit[f'mean_{n}'] for n in center)
      close(np.load('all.npy'), restored)
      close(np.load('part.npy'), restored[2:5, 3, 1:])
      close(printed['rre_original'], rre(x, restored))
      close(meta.get('rre_original', meta['rre']), printed['rre_original'])

      rows, table = np.load('rows.npy'), np.loadtxt('rows.csv', delimiter=',', skiprows=1)
      rank = rows.shape[1]
      key = {'tucker': 'factor', 'tt': 'core'}.get(meta['format'], 'node') + f'_{mode}'
      eye = np.eye(rank) if key[0] != 'c' else np.eye(rank)[None] if mode == 0 else np.eye(rank)[..., None]
      basis = np.moveaxis(rebuild(fit | {key: eye}), mode, -1).reshape(-1, rank)
      slices, _ = treat(np.load(new), lambda n: n != mode, lambda n: n == mode)
      for i, y in enumerate(np.moveaxis(slices, mode, 0).reshape(len(rows), -1)):
          seen = ~np.isnan(y)
          row = np.linalg.lstsq(basis[seen], y[seen], rcond=None)[0]
          close(rows[i], row)
          close(table[i], [i, *row, rre(y, basis @ row)])
      """;

  @TempDir static Path folder;

  @BeforeAll
  static void writeData() throws IOException {
    python(DATA);
  }

  @AfterEach
  void liftTheMemoryLimit() {
    Memory.setLimit(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x | 0 | --budget 200",
        "x | 0 | --budget 300 --center 0 --scale 2",
        "x | 1 | --budget 400 --center 2,0 --scale 1 --scale 0",
        "x | 0 | --max-rre 0.01 --center 0 --whole 1",
        "x | 2 | --shape 3x3x2 --scale 2",
        "fortran | 1 | --budget 300 --center 1 --scale 0",
        "x | 0 | --budget 300 --center 0 --format tt",
        "x | 2 | --budget 300 --scale 1 --format tt",
        "x | 2 | --budget 300 --center 0 --scale 1 --format ((0,2),1)",
        "gaps | 0 | --budget 250 --center 0 --scale 2 --missing impute",
        "gaps | 0 | --budget 250 --center 0 --scale 2 --missing zero",
        "masked | 0 | --shape 3x3x3 --center 1,0 --missing impute --mask @mask.npy",
        "masked | 1 | --shape 3x3x3 --center 0 --missing zero --mask @mask.npy",
        "large | 2 | --shape 4x4x4 --center 0 --scale 2 --memory 16m",
        "large-fortran | 0 | --budget 30k --center 1 --scale 2 --memory 16m"
      })
  void numPyAgrees(String name, int mode, String options) throws IOException {
    Shell shell = new Shell(folder);
    boolean large = name.startsWith("large");
    String fresh = large ? "new-large.npy" : name.equals("masked") ? "gaps.npy" : "new-x.npy";
    Shell.Run fit = shell.run("fit @" + name + ".npy --json --out @fit.npz " + options);
    JsonNode json = fit.json();
    Files.writeString(folder.resolve("fit.json"), fit.out());
    if (options.startsWith("--budget") && !large) {
      assertTrue(json.get("parameters").asLong() <= Long.parseLong(options.split(" ", -1)[1]));
    }
    assertEquals(
        large, Tensors.array(TensorFiles.read(folder.resolve(name + ".npy"))).isStreamed());
    String input = name.equals("masked") ? "masked.npy --mask @mask.npy" : fresh;
    String project = "project @fit.npz @" + input + (large ? " --memory 16m" : "") + " --mode ";
    for (String call :
        new String[] {
          "restore @fit.npz --out @all.npy",
          "restore @fit.npz --out @part.npy --slice 0=2:5 --slice 1=3 --slice 2=1:",
          project + mode + " --out @rows.npy",
          project + mode + " --out @rows.csv"
        }) {
      Shell.Run run = shell.run(call);
      assertEquals(0, run.exit(), run.err());
    }
    python(CHECK, name + ".npy", fresh, Integer.toString(mode), options);
  }

  private static void python(String program, String... arguments) throws IOException {
    String python = System.getProperty("coreshape.python", "");
    assumeFalse(python.isEmpty(), "Skipped: coreshape.python names no interpreter.");
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(python).getParent() == null ? python : Path.of(python).toAbsolutePath() + "",
            "-c",
            "import json, math, sys, numpy as np\n" + program);
    builder.command().addAll(List.of(arguments));
    Process process = builder.directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, process.onExit().join().exitValue(), output);
  }
}
