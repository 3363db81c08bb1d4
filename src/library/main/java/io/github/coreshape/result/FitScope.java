package io.github.coreshape.result;

import io.github.coreshape.base.Text;
import io.github.coreshape.svd.Spectrum;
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

  /** Copies the lists. */
  public FitScope {
    treatments = List.copyOf(treatments);
    conditions = List.copyOf(conditions);
  }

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
    String rre = "RRE " + Text.number(fit.rre());
    String treated = treatments.isEmpty() ? "" : "the " + inWords(treatments) + " tensor";
    String original =
        fit.treatment().isEmpty()
            ? ""
            : " (" + Text.number(fit.errors().original()) + " in the original units)";
    String decoded = " after decoding; no lower bound is known for a size in bytes";
    if (observedOnly) {
      String observed =
          rre + " on the observed entries" + (treated.isEmpty() ? "" : " of " + treated) + original;
      if (fit.bytes().isPresent()) {
        return observed + decoded;
      }
      OptionalDouble estimate = fit.errors().validation();
      return (estimate.isEmpty()
              ? ""
              : "RRE "
                  + Text.number(estimate.getAsDouble())
                  + " on held-back entries, which stand in for the missing ones; ")
          + observed
          + "; with values missing there is no lower bound";
    }
    String error = treated.isEmpty() ? rre : rre + " on " + treated + original;
    if (fit.rre() < Spectrum.ROUNDING) {
      return error + ", which is exact but for rounding";
    }
    if (fit.bytes().isPresent()) {
      return error + decoded;
    }
    if (fit.bound().rre().isEmpty()) {
      return error + "; no lower bound was proven";
    }
    return error
        + (treated.isEmpty() ? "; no " : "; on that tensor, no ")
        + fit.decomposition().formatInWords()
        + " of this size "
        + (conditions.isEmpty() ? "" : inWords(conditions) + " ")
        + "can be below "
        + Text.lowerBound(fit.bound().rre().getAsDouble())
        + whatFollows(fit);
  }

  /** Says what a user could still gain, rounded so that it stays true. */
  private String whatFollows(Result fit) {
    double left = 1 - fit.bound().rre().getAsDouble() / fit.rre();
    long percent = Math.max(1, (long) Math.ceil(100 * left));
    String choice = conditions.isEmpty() ? "choice" : "such choice";
    String gap =
        percent < 100
            ? ", so no " + choice + " of ranks lowers the error by more than " + percent + "%"
            : "";
    return fit.bound().parameters().isEmpty()
        ? gap
        : gap
            + ", and none reaches the asked RRE with fewer than "
            + Text.count(fit.bound().parameters().getAsLong())
            + " numbers";
  }

  private static String inWords(List<String> parts) {
    int last = parts.size() - 1;
    return (last == 0 ? "" : String.join(", ", parts.subList(0, last)) + " and ") + parts.get(last);
  }
}
