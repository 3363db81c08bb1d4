package io.github.coreshape.tucker;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Higher-order orthogonal iteration. A sweep replaces each factor Uₙ in turn by the leading left
 * singular vectors of X projected on all the other factors. That is the best Uₙ for those others,
 * so the error never rises.
 *
 * <pre>{@code
 * Hooi.Result result = Hooi.standard().refine(x, Hosvd.of(x).truncate(shape));
 * double rre = result.rre();
 * }</pre>
 *
 * @param sweeps the most sweeps to make
 * @param tolerance a sweep that lowers the RRE by less than this share of it is the last; with 0,
 *     all sweeps are made
 */
public record Hooi(int sweeps, double tolerance) {

  /**
   * A refined decomposition.
   *
   * @param tucker the decomposition
   * @param history its RRE (the squared ratio) at the start and after each sweep
   */
  public record Result(Tucker tucker, List<Double> history) {
    /** Copies the history. */
    public Result {
      history = List.copyOf(history);
    }

    /** Returns the final RRE. */
    public double rre() {
      return history.get(history.size() - 1);
    }

    @Override
    public String toString() {
      return tucker + ": RRE " + Text.number(rre()) + " after " + (history.size() - 1) + " sweeps";
    }
  }

  /** Checks both limits. */
  public Hooi {
    if (sweeps < 0 || !(tolerance >= 0 && tolerance < 1)) {
      throw new BadInputException(
          "HOOI cannot make %d sweeps to a tolerance of %s: take 0 or more sweeps, and a tolerance"
              + " from 0 to below 1.",
          sweeps, tolerance);
    }
  }

  /** Returns the default: up to 20 sweeps, until one gains less than 0.005%. */
  public static Hooi standard() {
    return new Hooi(20, 5e-5);
  }

  /** Returns the paper's setting: 20 sweeps, whatever they gain. */
  public static Hooi paper() {
    return new Hooi(20, 0);
  }

  /** Refines a decomposition of X, which stays as it is. */
  public Result refine(Tensor x, Tucker start) {
    if (!Arrays.equals(x.dims(), start.dims())) {
      throw new BadInputException(
          "The start stands for a %s tensor, but this one is %s: decompose this one.",
          Text.dims(start.dims()), Text.dims(x.dims()));
    }
    x.checkFinite();
    Map<Integer, Tensor> copies = new HashMap<>();
    start.factors().forEach((mode, factor) -> copies.put(mode, factor.copy()));
    return run(x, copies, 0);
  }

  /**
   * Refines orthonormal factors, which the result takes over. If X is the projection of a larger
   * tensor, {@code outside} is the RRE of that projection, and errors are those of the larger one.
   */
  @Internal
  public Result run(Tensor x, Map<Integer, Tensor> factors, double outside) {
    HooiSweep sweep = new HooiSweep(x, factors);
    List<Double> history = new ArrayList<>();
    try (Progress progress = Progress.of("HOOI", sweeps)) {
      for (int done = 0; done < sweeps; done++) {
        HooiSweep.Errors errors = sweep.run();
        double before = outside + (1 - outside) * errors.before();
        double after = outside + (1 - outside) * errors.after();
        if (history.isEmpty()) {
          history.add(before);
        }
        if (errors.moved()) {
          history.add(after);
        }
        progress.step();
        if (!errors.moved()
            || errors.after() < Spectrum.GRAM_RESOLUTION
            || (tolerance > 0 && before - after <= tolerance * after)) {
          break;
        }
      }
      Tucker tucker = sweep.finish();
      double rre = Spectrum.lostShare(tucker.core(), x);
      rre = outside + (1 - outside) * (rre < Spectrum.RESIDUAL_BELOW ? tucker.rre(x) : rre);
      if (history.isEmpty()) {
        history.add(rre);
      }
      history.set(history.size() - 1, rre);
      return new Result(tucker, history);
    }
  }
}
