package io.github.coreshape.result;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tucker.Tucker;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A decomposition with all that is known of it. The searches build this value, and users see it as
 * a {@code Fit}.
 *
 * @param notes what the user should know, a sentence each
 * @param candidates the results that competed for the format {@code best}, winner first
 */
public record Result(
    Decomposition decomposition,
    Errors errors,
    LowerBound bound,
    FitScope scope,
    Origin origin,
    List<String> notes,
    List<Result> candidates) {
  /** The measured error is itself rounded, by less than this share. */
  private static final double ROUNDING = 1e-6;

  /** A bound above the error proves that something failed, and must never be shown as a proof. */
  public Result {
    double least = bound.rre().orElse(0);
    if (least > errors.rre() * (1 + ROUNDING) + Spectrum.ROUNDING) {
      throw new IllegalStateException(
          "The lower bound %s is above the error %s, so both are wrong."
              .formatted(least, errors.rre()));
    }
    bound = least > errors.rre() ? bound.withRre(errors.rre()) : bound;
  }

  /** Starts a result with no bound, time, labels or notes. */
  public static Result of(Decomposition decomposition, String solver, double rre) {
    ModeLabels labels = ModeLabels.plain(decomposition.dims().length);
    Origin origin = new Origin(solver, labels, "", Optional.empty(), 0);
    Errors errors = Errors.of(rre, rre);
    return new Result(
        decomposition, errors, LowerBound.NONE, FitScope.PLAIN, origin, List.of(), List.of());
  }

  public double rre() {
    return errors.rre();
  }

  public long[] dims() {
    return decomposition.dims();
  }

  public Shape shape() {
    return decomposition.shape();
  }

  public long parameters() {
    return decomposition.parameters();
  }

  public String format() {
    return decomposition.format();
  }

  public ModeLabels labels() {
    return origin.labels();
  }

  public Treatment treatment() {
    return Treated.of(decomposition).treatment();
  }

  public boolean isNonNegative() {
    Decomposition inner = Treated.innerOf(decomposition);
    return inner instanceof Cp cp
        ? cp.isNonNegative()
        : inner instanceof Tucker tucker && tucker.isNonNegative();
  }

  /** Returns the size of the file that a compact fit was decoded from. */
  public OptionalLong bytes() {
    return Stream.ofNullable(Treated.of(decomposition).file())
        .mapToLong(file -> file.length)
        .findAny();
  }

  /** Returns the core and factors, or refuses if they do not multiply to X. */
  public Tucker tucker() {
    if (treatment().isEmpty() && Treated.innerOf(decomposition) instanceof Tucker tucker) {
      return tucker;
    } else if (Treated.innerOf(decomposition) instanceof Tucker) {
      throw new BadInputException(
          "The core and factors of this fit stand for the %s tensor: take treated().tucker() for"
              + " them, or decomposition() to rebuild values.",
          treatment().adjective());
    }
    throw new BadInputException(
        "This fit is in the format %s: use %s.",
        format(), format().equals(Cp.FORMAT) ? "weights() and factor(mode)" : "decomposition()");
  }

  /** Returns the result for the centred and scaled tensor. */
  public Result treated() {
    return treatment().isEmpty() && Treated.of(decomposition).holes() == null
        ? this
        : each(one -> one.with(Treated.innerOf(one.decomposition), one.rre()));
  }

  /** Makes the same change to this result and to its candidates. */
  public Result each(UnaryOperator<Result> change) {
    return change.apply(this).withCandidates(candidates.stream().map(change).toList());
  }

  /** Puts another decomposition of the same tensor in this one's place. */
  public Result with(Decomposition other, double rre) {
    return with(other).with(errors.withRre(rre, rre));
  }

  public Result with(Decomposition other) {
    return new Result(other, errors, bound, scope, origin, notes, candidates);
  }

  public Result with(Errors other) {
    return new Result(decomposition, other, bound, scope, origin, notes, candidates);
  }

  public Result with(LowerBound other) {
    return new Result(decomposition, errors, other, scope, origin, notes, candidates);
  }

  public Result with(Origin other) {
    return new Result(decomposition, errors, bound, scope, other, notes, candidates);
  }

  public Result withScope(UnaryOperator<FitScope> change) {
    return new Result(decomposition, errors, bound, change.apply(scope), origin, notes, candidates);
  }

  public Result withNote(String note) {
    return withNotes(List.of(note));
  }

  public Result withNotes(List<String> further) {
    List<String> more = Stream.concat(notes.stream(), further.stream()).toList();
    return new Result(decomposition, errors, bound, scope, origin, more, candidates);
  }

  public Result withCandidates(List<Result> all) {
    return new Result(decomposition, errors, bound, scope, origin, notes, List.copyOf(all));
  }
}
