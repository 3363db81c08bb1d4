package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Result;
import io.github.coreshape.saved.FitWriter;
import io.github.coreshape.tensor.Tensor;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Locale;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What {@code fit} prints about a fit. */
final class FitAnswer {

  /** A plain file saves little if it takes more than this share of the input. */
  private static final double LITTLE_SAVED = 0.25;

  private FitAnswer() {}

  static Printout of(Tensor x, Fit fit, @Nullable Path saved) {
    String sparse = ", sparse with " + Text.count(x.storedEntries()) + " entries";
    String size = Text.count(fit.parameters()) + " of " + Text.count(x.dims()) + " numbers";
    Printout answer =
        ofFit(fit)
            .key("stored_entries", x.storedEntries())
            .line("input", x + (x.isSparse() ? sparse : ""))
            .line("format", fit.format() + (fit.isNonNegative() ? ", non-negative" : ""))
            .line("shape", fit.shape())
            .line("parameters", size + asShare(1 / fit.compression()));
    if (x.isSparse()) {
      long given = Sparse.numbers(x);
      String share = Text.number(100.0 * (double) fit.parameters() / (double) Math.max(1, given));
      answer.line(
          "", share + "% of the " + Text.count(given) + " values and indices of the sparse input");
    }
    Result result = fit.result();
    result.errors().noise().ifPresent(noise -> answer.line("noise", noise.verdict(fit.shape())));
    answer.line("error", result.scope().verdict(result) + " (RRE is the squared ratio)");
    fit.maxAbsError()
        .ifPresent(e -> answer.line("", "the largest error at any entry is " + Text.number(e)));
    // The variance is taken in the original units, where it would speak only of the largest.
    if (fit.explainedVariance().isPresent() && fit.treatment().scaled().isEmpty()) {
      String share = percent(fit.explainedVariance().getAsDouble());
      answer.line("variance", share + " of the variance about the overall mean is explained");
    }
    answer.line("solver", String.format(Locale.ROOT, "%s, %.2f s", fit.solver(), fit.seconds()));
    if (!fit.treatment().isEmpty()) {
      String cost = Text.count(fit.treatment().parameters()) + " of the parameters";
      answer.line("treatment", fit.treatment().describe(fit.labels()) + " (" + cost + ")");
    }
    if (!fit.candidates().isEmpty()) {
      answer.line("candidates", row("format", "shape", "parameters", "RRE (squared)"));
      for (Fit one : fit.candidates()) {
        String count = Text.count(one.parameters());
        answer.line("", row(one.format(), one.shape(), count, Text.number(one.rre())));
      }
    }
    return withFile(answer, x, fit, saved);
  }

  /** Adds the size of the saved file, or of a compact one that was not saved. */
  private static Printout withFile(Printout answer, Tensor x, Fit fit, @Nullable Path saved) {
    OptionalLong size = saved == null ? fit.bytes() : OptionalLong.of(saved.toFile().length());
    answer
        .key("bytes", size)
        .key("input_bytes", Text.product(x.dims()).multiply(BigInteger.valueOf(x.type().bytes())));
    if (size.isEmpty()) {
      return answer;
    }
    long input = Tensors.array(x).bytes();
    String entries = " in the input's " + (x.isSparse() ? "sparse " : "") + "entries";
    String sizes = Text.count(size.getAsLong()) + " bytes, against " + Text.count(input) + entries;
    double share = (double) size.getAsLong() / input;
    answer.line("file", sizes + asShare(share));
    boolean mayBeCompact = fit.bytes().isEmpty() && !fit.result().scope().observedOnly();
    String hint = "for a smaller file, use --max-rre E --compact or --max-bytes, with a .csz file";
    return mayBeCompact && share > LITTLE_SAVED && !x.isSparse() ? answer.line("", hint) : answer;
  }

  private static String asShare(double share) {
    return " (" + Text.number(100 * share) + "%, " + Text.number(1 / share) + "x)";
  }

  /** Returns the keys that do not depend on the input. */
  static Printout ofFit(Fit fit) {
    Printout answer = new Printout();
    FitWriter.keys(fit.result()).forEach(answer::key);
    answer.key("seconds", fit.seconds());
    if (!fit.candidates().isEmpty()) {
      answer.key("candidates", fit.result().candidates().stream().map(FitWriter::keys).toList());
    }
    return answer;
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
