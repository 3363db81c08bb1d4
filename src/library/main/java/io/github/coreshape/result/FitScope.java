package io.github.coreshape.result;

import io.github.coreshape.base.Text;
import io.github.coreshape.svd.Spectrum;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * What a fit's RRE was measured on, and what its lower bound holds for. The verdict names all of
 * it.
 *
 * @param treatments what was done to the tensor first, as adjectives: "centred"
 * @param conditions what the bound takes for granted, as phrases: "within these rank limits"
 * @param observedOnly whether values were missing, so that the RRE is that of the others
 */
public record FitScope(List<String> treatments, List<String> conditions, boolean observedOnly) {
  /** The tensor as it was given, and every decomposition of the format. */
  public static final FitScope PLAIN = new FitScope(List.of(), List.of(), false);

  /** Adds a treatment that came before the others. */
  public FitScope treated(String adjective) {
    return new FitScope(
        Stream.concat(Stream.of(adjective), treatments.stream()).distinct().toList(),
        conditions,
        observedOnly);
  }

  /** Adds a condition of the bound. */
  public FitScope provided(String phrase) {
    return new FitScope(
        treatments, Stream.concat(conditions.stream(), Stream.of(phrase)).toList(), observedOnly);
  }

  /** Says that only the observed entries were fitted. */
  public FitScope onObserved() {
    return new FitScope(treatments, conditions, true);
  }

  /** Says in words what a fit loses, and what at least must be lost. */
  public String verdict(Result fit) {
    List<String> measuredOn = new ArrayList<>();
    if (observedOnly) {
      measuredOn.add("the observed entries");
    }
    if (!treatments.isEmpty()) {
      measuredOn.add("the " + inWords(treatments) + " tensor");
    }
    String original = " (" + Text.number(fit.errors().original()) + " in the original units)";
    String error =
        "RRE "
            + Text.number(fit.rre())
            + (measuredOn.isEmpty() ? "" : " on " + String.join(" of ", measuredOn))
            + (fit.treatment().isEmpty() ? "" : original);
    if (fit.rre() < Spectrum.ROUNDING && !observedOnly) {
      return error + ", which is exact but for rounding";
    } else if (fit.bytes().isPresent()) {
      return error + " after decoding; no lower bound is known for a size in bytes";
    } else if (observedOnly) {
      String form = "RRE %s on held-back entries, which stand in for the missing ones; ";
      OptionalDouble estimate = fit.errors().validation();
      String first = estimate.isEmpty() ? "" : form.formatted(Text.number(estimate.getAsDouble()));
      return first + error + "; with values missing there is no lower bound";
    }
    return error + "; " + (fit.bound().rre().isEmpty() ? "no lower bound was proven" : proven(fit));
  }

  /** States the bound, and what a user could still gain, rounded so that it stays true. */
  private String proven(Result fit) {
    double least = fit.bound().rre().getAsDouble();
    long percent = Math.max(1, (long) Math.ceil(100 * (1 - least / fit.rre())));
    String size = conditions.isEmpty() ? "size" : "size " + inWords(conditions);
    StringBuilder text = new StringBuilder(treatments.isEmpty() ? "no " : "on that tensor, no ");
    text.append(fit.decomposition().formatInWords());
    text.append(" of this %s can be below %s".formatted(size, Text.lowerBound(least)));
    if (percent < 100) {
      String choice = conditions.isEmpty() ? "choice" : "such choice";
      text.append(
          ", so no %s of ranks lowers the error by more than %s%%".formatted(choice, percent));
    }
    String fewest = ", and none reaches the asked RRE with fewer than %s numbers";
    fit.bound().parameters().ifPresent(count -> text.append(fewest.formatted(Text.count(count))));
    return text.toString();
  }

  private static String inWords(List<String> parts) {
    int last = parts.size() - 1;
    return (last == 0 ? "" : String.join(", ", parts.subList(0, last)) + " and ") + parts.get(last);
  }
}
