package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.Sparse;
import io.github.coreshape.result.Result;
import io.github.coreshape.saved.FitMeta;
import io.github.coreshape.tensor.Tensor;
import java.util.Locale;

/** What {@code fit} prints about a fit. */
final class FitAnswer {
  private FitAnswer() {}

  static Answer of(Tensor x, Fit fit) {
    String size =
        String.format(
            Locale.ROOT,
            "%s of %s numbers (%s%%, %sx)",
            Text.count(fit.parameters()),
            Text.count(x.size()),
            Text.number(100 / fit.compression()),
            Text.number(fit.compression()));
    Answer answer =
        ofFit(fit)
            .key("stored_entries", x.storedEntries())
            .line(
                "input",
                x
                    + (x.isSparse()
                        ? ", sparse with " + Text.count(x.storedEntries()) + " entries"
                        : ""))
            .line("format", fit.format() + (fit.isNonNegative() ? ", non-negative" : ""))
            .line("shape", fit.shape())
            .line("parameters", size);
    if (x.isSparse()) {
      long given = Sparse.numbers(x);
      answer.line(
          "",
          "%s%% of the %s values and indices of the sparse input"
              .formatted(
                  Text.number(100.0 * (double) fit.parameters() / (double) Math.max(1, given)),
                  Text.count(given)));
    }
    Result result = fit.result();
    result.errors().noise().ifPresent(noise -> answer.line("noise", noise.verdict(fit.shape())));
    answer.line("error", result.scope().verdict(result) + " (RRE is the squared ratio)");
    fit.maxAbsError()
        .ifPresent(
            most -> answer.line("", "the largest error at any entry is " + Text.number(most)));
    fit.explainedVariance()
        .ifPresent(
            share ->
                answer.line(
                    "variance",
                    percent(share) + " of the variance about the overall mean is explained"));
    answer.line("solver", String.format(Locale.ROOT, "%s, %.2f s", fit.solver(), fit.seconds()));
    if (!fit.treatment().isEmpty()) {
      String cost = Text.count(fit.treatment().parameters()) + " of the parameters";
      answer.line("treatment", fit.treatment().describe(fit.labels()) + " (" + cost + ")");
    }
    if (!fit.candidates().isEmpty()) {
      answer.line("candidates", row("format", "shape", "parameters", "RRE (squared)"));
      for (Fit one : fit.candidates()) {
        answer.line(
            "",
            row(one.format(), one.shape(), Text.count(one.parameters()), Text.number(one.rre())));
      }
    }
    return answer;
  }

  /** Returns the keys that do not depend on the input. */
  static Answer ofFit(Fit fit) {
    Answer answer =
        keys(fit)
            .key("validation_rre", fit.validationRre())
            .key("explained_variance", fit.explainedVariance())
            .key("max_abs_error", fit.maxAbsError())
            .key("certificates", fit.certificates().stream().map(FitMeta::keys).toList())
            .key("parameters_lower_bound", fit.parametersLowerBound())
            .key("non_negative", fit.isNonNegative())
            .key("dims", fit.dims())
            .key("solver", fit.solver())
            .key("seconds", fit.seconds())
            .key("center", fit.treatment().centered())
            .key("scale", fit.treatment().scaled())
            .key("notes", fit.notes());
    FitMeta.keys(fit.result().errors().noise()).forEach(answer::key);
    if (!fit.candidates().isEmpty()) {
      answer.key("candidates", fit.candidates().stream().map(one -> keys(one).keys()).toList());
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

  private static Answer keys(Fit fit) {
    return new Answer()
        .key("format", fit.format())
        .key("shape", fit.shape().ranks())
        .key("parameters", fit.parameters())
        .key("rre", fit.rre())
        .key("rre_original", fit.rreOriginal())
        .key("rre_lower_bound", fit.rreLowerBound());
  }
}
