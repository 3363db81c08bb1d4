package io.github.coreshape.course;

import static io.github.coreshape.course.Small.tails;

import io.github.coreshape.Samples;
import io.github.coreshape.bound.Certificate;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/** The checks of the second part of notebook 06, on the bound that adds capped tails. */
public final class BoundChecks {
  private static final long BUDGET = 3_000;
  private static final int MOST_CERTIFICATES = 12;

  /** What the certificates must prove. The fit of that budget has an RRE of about 0.00104. */
  private static final double GOAL = 0.0009;

  private BoundChecks() {}

  /** Checks the least cost of a shape whose tails add up to a target at most. */
  public static Verdict fewestNumbers(BiFunction<double[][], Integer, Number> answer) {
    return Trial.many(
        trial -> {
          double[][] lists = trial.given("lists", trial.lists(3));
          int target = trial.given("target", trial.between(0, 8 * trial.size + 8));
          PackingProblem all = PackingProblem.of(lists, Long.MAX_VALUE);
          Shape best = Small.least(all.dims(), r -> tails(lists, r).sum() <= target, all::cost);
          trial.expect(all.cost(best), answer.apply(lists, target));
        });
  }

  /** Checks that a few certificates prove an RRE of 0.0009 for kinetic within 3,000 numbers. */
  public static Verdict closeTheGap(Supplier<List<Certificate>> answer) {
    return Trial.once(
        trial -> {
          List<Certificate> certificates = answer.get();
          int count = trial.given("certificates", certificates.size());
          trial.require(
              1 <= count && count <= MOST_CERTIFICATES, "Take 1 to %s.", MOST_CERTIFICATES);
          Tensor x = Samples.kinetic();
          List<double[][]> proofs = certificates.stream().map(c -> capped(trial, x, c)).toList();
          PackingProblem sizes = PackingProblem.of(x.dims(), proofs.get(0), BUDGET);
          Shape weakest = Small.least(x.dims(), sizes::isFeasible, r -> proven(proofs, r));
          double proven = proven(proofs, weakest);
          trial.require(proven >= GOAL, "At the shape %s they prove only %s.", weakest, proven);
        });
  }

  /** Returns the capped squared singular values of each mode, as shares of ‖X‖². */
  private static double[][] capped(Trial trial, Tensor x, Certificate certificate) {
    List<List<Integer>> edges = certificate.edges();
    boolean all = IntStream.range(0, x.order()).allMatch(mode -> edges.contains(List.of(mode)));
    trial.require(all && edges.size() == x.order(), "Take each mode once, not %s.", edges);
    double[][] lists = new double[x.order()][0];
    double norm = x.norm();
    Tensor y = x;
    for (int step = 0; step < x.order(); step++) {
      int mode = edges.get(step).get(0);
      double threshold = certificate.thresholds().get(step);
      trial.require(threshold >= 0, "A threshold should be 0 or more, not " + threshold + ".");
      Hosvd svd = Hosvd.of(y);
      double[] values =
          Arrays.stream(svd.singularValues(mode)).map(s -> Math.pow(s / norm, 2)).toArray();
      lists[mode] = Arrays.stream(values).map(value -> Math.min(value, threshold)).toArray();
      int above = (int) Arrays.stream(values).filter(value -> value > threshold).count();
      if (above == 0) {
        break;
      }
      Tensor factor = svd.factor(mode);
      IntFunction<double[]> shrunk =
          i -> MathArrays.scale(Math.sqrt(1 - threshold / values[i]), factor.slice(1, i).toArray());
      y = y.times(mode, Small.tensor(Columns.of(above, shrunk)));
    }
    return lists;
  }

  private static double proven(List<double[][]> proofs, Shape shape) {
    return proofs.stream().mapToDouble(lists -> tails(lists, shape).sum()).max().orElseThrow();
  }
}
