package io.github.coreshape.saved;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.result.Holes;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.result.TreeArrays;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** A fit as the plain arrays of an .npz file, laid out as docs/saved-fits.md states. */
public final class NpzFits {
  private static final String META = "meta";
  private static final String CORE = "core";
  private static final String FACTOR = "factor_";
  private static final String MEAN = "mean_";
  private static final String SCALE = "scale_";
  private static final String GAPS = "gaps";
  private static final Pattern NAMES =
      Pattern.compile("core|weights|gaps|(core|factor|node|mean|scale)_\\d+");
  static final int MOST_META_BYTES = 1 << 28;

  private NpzFits() {}

  public static void write(Result fit, OutputStream out) throws IOException {
    Npz.write(out, arrays(fit), META, FitMeta.toJson(fit));
  }

  /** Returns the arrays of a fit by their names. */
  public static Map<String, Tensor> arrays(Result fit) {
    Map<String, Tensor> arrays = arrays(Treated.innerOf(fit.decomposition()));
    Treatment treatment = Treated.treatmentOf(fit.decomposition());
    treatment.centered().forEach(mode -> arrays.put(MEAN + mode, treatment.mean(mode)));
    treatment.scaled().forEach(mode -> arrays.put(SCALE + mode, treatment.scale(mode)));
    Treated.holesOf(fit.decomposition()).ifPresent(holes -> arrays.put(GAPS, holes.flags()));
    return arrays;
  }

  /** Returns the fit in a zip file, or none if the file holds something else. */
  public static Optional<Result> read(Path file) throws IOException {
    try (Npz npz = new Npz(file)) {
      if (!npz.names().contains(META)) {
        return Optional.empty();
      }
      String text = npz.text(META, MOST_META_BYTES);
      FitMeta meta = Messages.decoding(file, "saved fit", () -> FitMeta.parse(text, file));
      return Optional.of(
          Messages.decoding(file, "saved fit", () -> meta.describe(decomposition(npz, meta))));
    }
  }

  static Map<String, Tensor> arrays(Decomposition decomposition) {
    if (decomposition instanceof Cp cp) {
      return cp.arrays();
    }
    if (!(decomposition instanceof Tucker tucker)) {
      return new LinkedHashMap<>(TreeArrays.of(decomposition));
    }
    Map<String, Tensor> arrays = new LinkedHashMap<>();
    arrays.put(CORE, tucker.core());
    new TreeMap<>(tucker.factors()).forEach((mode, factor) -> arrays.put(FACTOR + mode, factor));
    return arrays;
  }

  /** Reads the arrays of a fit whose names start with a prefix, under the rest of their names. */
  static Map<String, Tensor> arrays(Npz npz, String prefix) throws IOException {
    Map<String, Tensor> arrays = new HashMap<>();
    for (String name : npz.names()) {
      if (name.startsWith(prefix) && NAMES.matcher(name.substring(prefix.length())).matches()) {
        arrays.put(name.substring(prefix.length()), npz.tensor(name));
      }
    }
    if (!arrays.values().stream().allMatch(array -> Double.isFinite(array.norm()))) {
      throw new IOException("an array holds NaN or infinity");
    }
    return arrays;
  }

  private static Decomposition decomposition(Npz npz, FitMeta meta) throws IOException {
    Map<String, Tensor> arrays = arrays(npz, "");
    try {
      if (meta.nonNegative()
          && arrays.values().stream()
              .anyMatch(array -> Arrays.stream(array.toArray()).anyMatch(entry -> entry < 0))) {
        throw new IOException("its meta says non_negative, but an array holds a negative entry");
      }
      Decomposition inner =
          switch (meta.format()) {
            case Tucker.FORMAT -> tucker(arrays, meta.nonNegative());
            case Cp.FORMAT -> cp(arrays, meta);
            default -> TreeArrays.restore(meta.format(), meta.lengths(), arrays);
          };
      Treatment treatment = Treatment.none(inner.dims());
      for (int mode : meta.center()) {
        treatment = treatment.withMean(mode, find(arrays, MEAN + mode));
      }
      for (int mode : meta.scale()) {
        treatment = treatment.withScale(mode, find(arrays, SCALE + mode));
      }
      Holes holes = meta.keepsGaps() ? Holes.ofFlags(find(arrays, GAPS), inner.dims()) : null;
      return Treated.withHoles(treatment.around(inner), holes);
    } finally {
      arrays.values().forEach(Tensor::close);
    }
  }

  static Tucker tucker(Map<String, Tensor> arrays, boolean nonNegative) throws IOException {
    Tensor core = find(arrays, CORE);
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < core.order(); mode++) {
      Tensor factor = arrays.get(FACTOR + mode);
      if (factor != null) {
        factors.put(mode, factor);
      }
    }

    Tucker tucker = Tucker.of(core, factors);
    return nonNegative ? tucker.markedNonNegative() : tucker;
  }

  private static Cp cp(Map<String, Tensor> arrays, FitMeta meta) throws IOException {
    double[] weights = find(arrays, "weights").toArray();
    double[][][] factors = new double[meta.dims().size()][][];
    for (int mode = 0; mode < factors.length; mode++) {
      Tensor factor = find(arrays, FACTOR + mode);
      if (factor.order() != 2 || factor.dim(1) != weights.length) {
        throw new IOException("a factor has not one column for each weight");
      }
      factors[mode] = Columns.of(factor);
    }
    return new Cp(weights, factors, meta.nonNegative());
  }

  private static Tensor find(Map<String, Tensor> arrays, String name) throws IOException {
    Tensor array = arrays.get(name);
    if (array == null) {
      throw new IOException("it lacks the array " + name);
    }
    return array;
  }
}
