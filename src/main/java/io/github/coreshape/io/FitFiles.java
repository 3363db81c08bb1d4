package io.github.coreshape.io;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.saved.FitMeta;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TreeArrays;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Saves and loads fits, as plain .npz files that NumPy opens without pickle. A Tucker fit has the
 * arrays {@code core}, {@code factor_0}, … (none for a mode kept whole) and {@code meta}, which is
 * JSON in UTF-8 bytes. A tensor train has {@code core_0}, …, and a tree {@code node_0}, ….
 *
 * <pre>{@code
 * FitFiles.write(fit, Path.of("fit.npz"));
 * Tensor band = FitFiles.read(Path.of("fit.npz")).decomposition().slice(2, 30);
 * }</pre>
 */
public final class FitFiles {
  private static final String META = "meta";
  private static final String CORE = "core";
  private static final String FACTOR = "factor_";
  private static final int MOST_META_BYTES = 1 << 28;

  private FitFiles() {}

  /** Writes a fit. If that fails, an earlier file of this name stays whole. */
  public static void write(Fit fit, Path file) {
    Map<String, Tensor> arrays = arrays(fit.decomposition());
    AtomicFiles.write(file, out -> Npz.write(out, arrays, META, FitMeta.toJson(fit)));
  }

  /** Reads a fit that this or an earlier release wrote. */
  public static Fit read(Path file) {
    return Messages.reading(
        file,
        () -> {
          if (!Source.of(file).start().startsWith(Npz.MAGIC)) {
            throw noFit(file);
          }
          try (Npz npz = new Npz(file)) {
            if (!npz.names().contains(META)) {
              throw noFit(file);
            }
            FitMeta meta = FitMeta.parse(npz.text(META, MOST_META_BYTES), file);
            return Messages.decoding(
                file, "saved fit", () -> meta.describe(decomposition(npz, meta)));
          }
        });
  }

  private static Map<String, Tensor> arrays(Decomposition decomposition) {
    if (!(decomposition instanceof Tucker tucker)) {
      return TreeArrays.of(decomposition);
    }
    Map<String, Tensor> arrays = new LinkedHashMap<>();
    arrays.put(CORE, tucker.core());
    for (int mode = 0; mode < tucker.core().order(); mode++) {
      if (!tucker.isWhole(mode)) {
        arrays.put(FACTOR + mode, tucker.factor(mode));
      }
    }
    return arrays;
  }

  private static Decomposition decomposition(Npz npz, FitMeta meta) throws IOException {
    Map<String, Tensor> arrays = new HashMap<>();
    try {
      for (String name : npz.names()) {
        if (name.matches("core|(core|factor|node)_\\d+")) {
          arrays.put(name, npz.tensor(name));
        }
      }
      return meta.format().equals(Fit.TUCKER)
          ? tucker(arrays)
          : TreeArrays.restore(meta.format(), meta.dims(), arrays);
    } finally {
      arrays.values().forEach(Tensor::close);
    }
  }

  private static Tucker tucker(Map<String, Tensor> arrays) throws IOException {
    Tensor core = arrays.get(CORE);
    if (core == null) {
      throw new IOException("it lacks the array core");
    }
    if (!arrays.values().stream().allMatch(array -> Double.isFinite(array.norm()))) {
      throw new IOException("an array holds NaN or infinity");
    }
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < core.order(); mode++) {
      Tensor factor = arrays.get(FACTOR + mode);
      if (factor != null) {
        factors.put(mode, factor);
      }
    }
    return Tucker.of(core, factors);
  }

  private static BadInputException noFit(Path file) {
    return new BadInputException(
        "%s is no saved fit: give an .npz file from fit --out (in Java, FitFiles.write).", file);
  }
}
