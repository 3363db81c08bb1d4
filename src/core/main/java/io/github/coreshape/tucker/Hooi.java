package io.github.coreshape.tucker;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.SharedProducts;
import io.github.coreshape.svd.LeftSvd;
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
    } else if (start.isNonNegative()) {
      throw new BadInputException(
          "HOOI refines orthonormal factors, and those of a non-negative fit are not: start from a"
              + " free fit.");
    }
    x.checkFinite();
    Map<Integer, Tensor> copies = new HashMap<>();
    start.factors().forEach((mode, factor) -> copies.put(mode, factor.copy()));
    return refine(x, copies, 0);
  }

  /**
   * Refines orthonormal factors, which the result takes over. If X is the projection of a larger
   * tensor, {@code outside} is the RRE of that projection, and errors are those of the larger one.
   */
  public Result refine(Tensor x, Map<Integer, Tensor> factors, double outside) {
    try (SharedProducts products = new SharedProducts(x, factors);
        Progress progress = Progress.of("HOOI", sweeps)) {
      List<Integer> cut = products.cutModes();
      List<Double> history = new ArrayList<>();
      double lost = cut.isEmpty() ? 0 : Spectrum.lostShare(products.onAllModes(cut.get(0)), x);
      history.add(outside + (1 - outside) * lost);
      // Gram matrices cannot see an error near rounding, so a sweep could only add to it.
      while (lost >= Spectrum.GRAM_RESOLUTION && !isDone(history)) {
        sweep(products);
        lost = Spectrum.lostShare(products.onAllModes(cut.get(cut.size() - 1)), x);
        history.add(outside + (1 - outside) * lost);
        progress.step();
      }
      Tucker tucker = new Tucker(products.core(), products.factors());
      if (lost < Spectrum.RESIDUAL_BELOW) {
        history.set(history.size() - 1, outside + (1 - outside) * tucker.rre(x));
      }
      return new Result(tucker, history);
    }
  }

  /** Replaces each factor in turn by the best one for the others. */
  private static void sweep(SharedProducts products) {
    for (int n : products.cutModes()) {
      Projected y = products.onAllModesBut(n);
      products.replace(n, LeftSvd.near(y, n, products.factor(n)));
    }
  }

  private boolean isDone(List<Double> history) {
    int made = history.size() - 1;
    double rre = history.get(made);
    return made == sweeps
        || (made > 0 && tolerance > 0 && history.get(made - 1) - rre <= tolerance * rre);
  }
}
