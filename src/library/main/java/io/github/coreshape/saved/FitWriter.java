package io.github.coreshape.saved;

import io.github.coreshape.bound.Certificate;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.io.array.Npy;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.file.AtomicFiles.Content;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes a fit as the .npz file that docs/saved-fits.md lays out. */
public final class FitWriter {
  /** The array of an .npz file that holds the JSON. */
  static final String META = "meta";

  /** A file gets the lowest version that no release misreads. New keys alone need no new one. */
  private static final int PLAIN_VERSION = 1;

  /** A release that knows only version 1 would leave out the means and scales. */
  static final int TREATED_VERSION = 2;

  /**
   * A release that knows only version 2 would rebuild numbers in the gaps, and would project on a
   * non-negative fit without the constraint.
   */
  static final int GAPS_VERSION = 3;

  /** A release that knows only version 3 would call a CP fit damaged. */
  static final int CP_VERSION = 4;

  private FitWriter() {}

  /** Returns the keys that {@code fit --json} and a saved fit share. */
  public static Map<String, @Nullable Object> keys(Result fit) {
    Optional<Noise> noise = fit.errors().noise();
    Map<String, @Nullable Object> keys = new LinkedHashMap<>();
    keys.put("format", fit.format());
    keys.put("non_negative", fit.isNonNegative());
    keys.put("dims", fit.dims());
    keys.put("shape", fit.shape().ranks());
    keys.put("parameters", fit.parameters());
    keys.put("solver", fit.origin().solver());
    keys.put("rre", fit.rre());
    keys.put("rre_original", fit.errors().original());
    keys.put("rre_lower_bound", fit.bound().rre());
    keys.put("certificates", fit.bound().certificates().stream().map(FitWriter::keys).toList());
    keys.put("parameters_lower_bound", fit.bound().parameters());
    keys.put("validation_rre", fit.errors().validation());
    keys.put("explained_variance", fit.errors().explainedVariance());
    keys.put("noise_finding", spelled(noise.map(Noise::finding)));
    keys.put("noise_share", noise.map(Noise::share).orElse(null));
    keys.put("signal_rre", noise.map(Noise::signalRre).orElse(null));
    keys.put("max_abs_error", fit.errors().maxAbs());
    keys.put("center", fit.treatment().centered());
    keys.put("scale", fit.treatment().scaled());
    keys.put("notes", fit.notes());
    return keys;
  }

  /** A certificate that starts on X itself has no key for blocks. */
  private static Map<String, Object> keys(Certificate certificate) {
    Map<String, Object> keys =
        new TreeMap<>(Map.of("edges", certificate.edges(), "thresholds", certificate.thresholds()));
    if (!certificate.blocks().isEmpty()) {
      keys.put("blocks", certificate.blocks().stream().map(FitWriter::keys).toList());
    }
    return keys;
  }

  private static Map<String, Object> keys(Certificate.Blocks step) {
    return new TreeMap<>(Map.of("mode", step.mode(), "count", step.count(), "kept", step.kept()));
  }

  public static void write(Result fit, OutputStream out) throws IOException {
    Map<String, @Nullable Object> json = keys(fit);
    json.put("format_version", version(fit));
    fit.errors().noise().ifPresent(noise -> json.put("noise_heights", noise.heights()));
    json.put("dtype", spelled(fit.origin().inputType()));
    json.put("treatments", fit.scope().treatments());
    json.put("bound_conditions", fit.scope().conditions());
    json.put("observed_only", fit.scope().observedOnly());
    json.put("mode_names", fit.labels().names());
    json.put("labels", fit.labels().labels());
    Map<String, Content> arrays = new LinkedHashMap<>();
    FitArrays.of(fit.decomposition())
        .forEach((name, x) -> arrays.put(name, Npy.of(x.type(), x.dims(), x::forEachRun)));
    arrays.put(META, Npz.ofText(JsonText.of(json)));
    Npz.write(out, arrays);
  }

  private static @Nullable String spelled(Optional<? extends Enum<?>> constant) {
    return constant.map(one -> one.name().toLowerCase(Locale.ROOT)).orElse(null);
  }

  private static int version(Result fit) {
    if (fit.format().equals(Cp.FORMAT)) {
      return CP_VERSION;
    } else if (fit.isNonNegative() || Treated.of(fit.decomposition()).holes() != null) {
      return GAPS_VERSION;
    }
    return fit.treatment().isEmpty() ? PLAIN_VERSION : TREATED_VERSION;
  }
}
