package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Result;
import io.github.coreshape.saved.FitWriter;
import io.github.coreshape.tensor.Tensor;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * What {@code fit} prints about a fit: lines for a person, or one JSON object for a program.
 *
 * @param bytes the size of the saved file, or of a compact one that was not saved
 */
record FitAnswer(Tensor x, Fit fit, OptionalLong bytes) {
  /** A plain file saves little if it takes more than this share of the input. */
  private static final double LITTLE_SAVED = 0.25;

  /** Returns the keys that do not depend on the input. */
  static Map<String, @Nullable Object> keys(Fit fit, OptionalLong bytes) {
    Map<String, @Nullable Object> keys = FitWriter.keys(fit.result());
    keys.put("seconds", fit.seconds());
    if (!fit.candidates().isEmpty()) {
      keys.put("candidates", fit.result().candidates().stream().map(FitWriter::keys).toList());
    }
    keys.put("bytes", bytes);
    return keys;
  }

  String json() {
    Map<String, @Nullable Object> keys = keys(fit, bytes);
    keys.put("stored_entries", x.storedEntries());
    keys.put("input_bytes", Text.product(ArrayUtils.add(x.dims(), x.type().bytes())));
    return JsonText.of(keys);
  }

  void print(Subcommand out) {
    String sparse = ", sparse with " + Text.count(x.storedEntries()) + " entries";
    String size = Text.count(fit.parameters()) + " of " + Text.count(x.dims()) + " numbers";
    out.line("input", x + (x.isSparse() ? sparse : ""));
    out.line("format", fit.format() + (fit.isNonNegative() ? ", non-negative" : ""));
    out.line("shape", fit.shape());
    out.line("parameters", size + asShare(1 / fit.compression()));
    if (x.isSparse()) {
      long given = Sparse.numbers(x);
      String share = Text.number(100.0 * (double) fit.parameters() / (double) Math.max(1, given));
      out.line(
          "", share + "% of the " + Text.count(given) + " values and indices of the sparse input");
    }
    Result result = fit.result();
    result.errors().noise().ifPresent(noise -> out.line("noise", noise.verdict(fit.shape())));
    out.line("error", result.scope().verdict(result) + " (RRE is the squared ratio)");
    fit.maxAbsError()
        .ifPresent(e -> out.line("", "the largest error at any entry is " + Text.number(e)));
    // The variance is taken in the original units, where it would speak only of the largest.
    if (fit.explainedVariance().isPresent() && fit.treatment().scaled().isEmpty()) {
      String share = percent(fit.explainedVariance().getAsDouble());
      out.line("variance", share + " of the variance about the overall mean is explained");
    }
    out.line("solver", String.format(Locale.ROOT, "%s, %.2f s", fit.solver(), fit.seconds()));
    if (!fit.treatment().isEmpty()) {
      String cost = Text.count(fit.treatment().parameters()) + " of the parameters";
      out.line("treatment", fit.treatment().describe(fit.labels()) + " (" + cost + ")");
    }
    if (!fit.candidates().isEmpty()) {
      out.line("candidates", row("format", "shape", "parameters", "RRE (squared)"));
      for (Fit one : fit.candidates()) {
        String count = Text.count(one.parameters());
        out.line("", row(one.format(), one.shape(), count, Text.number(one.rre())));
      }
    }
    bytes.ifPresent(count -> printFile(out, count));
  }

  private void printFile(Subcommand out, long size) {
    long input = Tensors.array(x).bytes();
    String entries = " in the input's " + (x.isSparse() ? "sparse " : "") + "entries";
    double share = (double) size / input;
    out.line(
        "file",
        Text.count(size) + " bytes, against " + Text.count(input) + entries + asShare(share));
    boolean mayBeCompact = fit.bytes().isEmpty() && !fit.result().scope().observedOnly();
    if (mayBeCompact && share > LITTLE_SAVED && !x.isSparse()) {
      out.line(
          "", "for a smaller file, use --max-rre E --compact or --max-bytes, with a .csz file");
    }
  }

  private static String asShare(double share) {
    return " (" + Text.number(100 * share) + "%, " + Text.number(1 / share) + "x)";
  }

  /** Rounds down, so that only an exact fit reads 100%. */
  private static String percent(double share) {
    return share < -10
        ? "none"
        : String.format(Locale.ROOT, "%.2f%%", Math.floor(1e4 * share + 1e-9) / 100);
  }

  private static String row(Object... cells) {
    return String.format(Locale.ROOT, "%-20s %-26s %10s  %s", cells);
  }
}
