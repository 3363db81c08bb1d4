package io.github.coreshape.fit;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import java.util.Comparator;
import java.util.OptionalLong;

/**
 * What a fit is asked for. A goal works through a {@link Search}, so it serves every format, and a
 * new goal is one new class.
 */
public interface Goal {
  /** The least RRE that double precision can promise. */
  double LEAST_RRE = 10 * Spectrum.ROUNDING;

  /** Errors that are all rounding count as equal. */
  Comparator<Result> BY_ERROR = Comparator.comparingDouble(fit -> Math.max(fit.rre(), LEAST_RRE));

  /** Fewer numbers come first. */
  Comparator<Result> BY_SIZE = Comparator.comparingLong(Result::parameters);

  /** Errors this close are equal: the rounding of ‖X‖² − ‖G‖² does not tell them apart. */
  double TIE = 1e-13;

  /**
   * Returns the error that a search aims at. A fit that loses exactly the asked share, as of 0/1
   * data, reaches it. A tiny RRE gets a margin instead, so that rounding cannot carry a fit over
   * it.
   */
  static double target(double maxRre) {
    return maxRre > 1e-3
        ? maxRre + TIE
        : maxRre * (1 - 1e-9) - (maxRre < Spectrum.RESIDUAL_BELOW ? maxRre / 100 : TIE);
  }

  /** Returns the best answer that this search finds. */
  Result pursue(Search search);

  /** Returns the order of answers from different formats. */
  default Comparator<Result> bestFirst() {
    return BY_ERROR.thenComparing(BY_SIZE);
  }

  /** Returns the most numbers that an answer may store, if this goal limits them. */
  default OptionalLong budget() {
    return OptionalLong.empty();
  }

  /** Tells whether a fit of this many numbers could be an answer. */
  default boolean allows(long parameters) {
    return parameters <= budget().orElse(Long.MAX_VALUE);
  }

  /** Returns what is left of this goal once some numbers are spent, such as on means. */
  default Goal after(long spent) {
    return this;
  }

  /** The least error within a count of numbers. */
  record Within(long numbers) implements Goal {
    @Override
    public Result pursue(Search search) {
      return search.within(numbers);
    }

    @Override
    public OptionalLong budget() {
      return OptionalLong.of(numbers);
    }

    @Override
    public Goal after(long spent) {
      return new Within(numbers - spent);
    }
  }

  /** The fewest numbers that reach an RRE. */
  record Reaching(double maxRre) implements Goal {
    /** Refuses an RRE that is no error at all, or that double precision cannot promise. */
    public Reaching {
      if (!(maxRre >= LEAST_RRE && maxRre < 1)) {
        throw new BadInputException(
            "A largest RRE of %s is out of range: take a squared ratio from 1e-26, the limit of"
                + " double precision, to below 1.",
            maxRre);
      }
    }

    @Override
    public Result pursue(Search search) {
      return checked(search.reaching(maxRre));
    }

    /** Refuses a fit that falls short of this goal. */
    public Result checked(Result fit) {
      if (fit.rre() > maxRre && fit.rre() <= target(maxRre) + TIE && target(maxRre) > maxRre) {
        return fit.with(fit.decomposition(), maxRre);
      } else if (!(fit.rre() <= maxRre)) {
        throw new BadInputException(
            "An RRE of %s is out of reach: the least that rounding and any rank limits allow is about %s.",
            Text.number(maxRre), Text.number(fit.rre()));
      }
      return fit;
    }

    @Override
    public Comparator<Result> bestFirst() {
      return BY_SIZE.thenComparing(BY_ERROR);
    }
  }

  /**
   * The ranks that stand above the noise: a number is stored only if it gains more than a number
   * fitted to noise would.
   *
   * @param budget the most numbers to store, if they are limited
   */
  record AboveNoise(OptionalLong budget) implements Goal {
    @Override
    public Result pursue(Search search) {
      return search.aboveNoise(budget.orElse(Long.MAX_VALUE));
    }

    @Override
    public Goal after(long spent) {
      return budget.isEmpty() ? this : new AboveNoise(OptionalLong.of(budget.getAsLong() - spent));
    }
  }

  /** The least error at given ranks. */
  record AtShape(Shape shape) implements Goal {
    @Override
    public Result pursue(Search search) {
      return search.atShape(shape);
    }
  }
}
