package io.github.coreshape.fit.many;

import io.github.coreshape.base.Progress;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.LostShares;
import io.github.coreshape.fit.treated.Misleading;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.result.Components;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongToIntFunction;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;

/**
 * The ways to store one tensor among many: a rank for each mode, where a mode at full rank has no
 * factor. With every mode at full rank, the tensor is stored as it is.
 */
final class RankChoices {
  /** A curve has so many places for each factor of e in size, and the least size has its own. */
  private static final int PLACES = 6000;

  /** Weights have flat spectra, on which later sweeps gain under 0.1% each for a long time. */
  private static final Hooi HOOI = new Hooi(20, 2e-3);

  /** A prover that is told this share of each loss sets higher thresholds, as flat spectra need. */
  private static final double STEERING = 0.25;

  final String name;

  /** The tensor's part in the mean. */
  final double weight;

  final long size;
  private final long[] dims;

  /** Its whole modes are those that never get a factor. */
  private final ShapeSpace space;

  /** Of each mode that may get a factor, once the curve is known. */
  private final Map<Integer, Spectrum> spectra = new HashMap<>();

  /** The options that no smaller one beats, by rising size, once they are found. */
  final List<Option> curve = new ArrayList<>();

  double norm;

  /** Takes the modes that must stay whole, of which this tensor may lack some. */
  RankChoices(String name, double weight, long[] dims, Set<Integer> asked) {
    this.name = name;
    this.weight = weight;
    this.dims = dims.clone();
    size = Dims.size(dims);
    Set<Integer> whole = new HashSet<>(asked);
    int[] sides = IntStream.range(0, dims.length).filter(n -> dims[n] > 1).toArray();
    // A matrix needs one factor: a second would only add a square core.
    if (sides.length == 2 && !asked.contains(sides[0]) && !asked.contains(sides[1])) {
      whole.add(dims[sides[0]] > dims[sides[1]] ? sides[0] : sides[1]);
    }
    RankLimits limits = RankLimits.none();
    for (int mode = 0; mode < dims.length; mode++) {
      limits = whole.contains(mode) || dims[mode] == 1 ? limits.whole(mode) : limits;
    }
    space = new ShapeSpace(dims, limits);
  }

  /** Returns the fewest numbers that any option stores. */
  long leastSize() {
    return PricedBound.leastSize(space, space.smallest());
  }

  /** Finds the norm, and the curve from the truncated HOSVD. */
  void findCurve(Tensor x) {
    norm = x.norm();
    Map<Integer, Tensor> factors = new HashMap<>();
    List<Integer> modes =
        IntStream.range(0, dims.length).filter(n -> !space.isWhole(n)).boxed().toList();
    List<LeftSvd> svds =
        Cores.map(modes, n -> LeftSvd.of(x, n, ModeSpectra.side(x, n), Precision.DOUBLE));
    for (int i = 0; i < svds.size(); i++) {
      factors.put(modes.get(i), svds.get(i).vectors());
      spectra.put(modes.get(i), svds.get(i).spectrum());
    }
    double least = (double) leastSize();
    LongToIntFunction placeOf = cost -> (int) Math.ceil(PLACES * Math.log(cost / least));
    Option[] best = new Option[placeOf.applyAsInt(size) + 1];
    try (Tensor core = ModeProducts.project(x, factors);
        LostShares lost = new LostShares(core, norm)) {
      long[] lengths = core.dims();
      int[] inCore = new int[dims.length];
      ObjLongConsumer<int[]> keepBest =
          (ranks, cost) -> {
            Arrays.setAll(inCore, n -> (int) Math.min(ranks[n], lengths[n]));
            double error = weight * Math.max(Goal.LEAST_RRE, lost.at(inCore));
            int place = placeOf.applyAsInt(cost);
            Option rival = best[place];
            if (rival == null
                || error < rival.error()
                || (error == rival.error() && cost < rival.size())) {
              best[place] = new Option(ranks.clone(), cost, error);
            }
          };
      visit(new int[dims.length], 0, 1, 0, keepBest);
    } finally {
      factors.values().forEach(Tensor::close);
    }
    for (Option option : best) {
      if (option != null && (curve.isEmpty() || option.error() < errorAt(1))) {
        curve.add(option);
      }
    }
    curve.add(new Option(Arrays.stream(dims).mapToInt(Math::toIntExact).toArray(), size, 0));
  }

  /** Returns the error of the best truncation within a share of X, or of the smallest. */
  double errorAt(double share) {
    int at = curve.size() - 1;
    while (at > 0 && curve.get(at).size() > share * (double) size) {
      at--;
    }
    return curve.get(at).error();
  }

  /** Truncates the HOSVD at an option's ranks, and refines it. */
  Result fit(Tensor x, Option option) {
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int n = 0; n < dims.length; n++) {
      if (option.ranks()[n] < dims[n]) {
        factors.put(n, LeftSvd.of(x, n, option.ranks()[n], Precision.DOUBLE).vectors());
      }
    }
    // With one factor, the truncation is the best fit already (Eckart and Young).
    Hooi.Result found = (factors.size() > 1 ? HOOI : new Hooi(0, 0)).refine(x, factors, 0);
    Components.fixSigns(found.tucker());
    Result fit = Result.of(found.tucker(), Origin.GIVEN_SHAPE, found.rre());
    return Misleading.checked(fit.with(fit.origin().from(x)), x, true);
  }

  /** Returns a value that error + price · size is not below, for any decomposition of X. */
  double leastCost(Tensor x, double price) {
    Prover.Losses tails =
        (n, rank) -> spectra.containsKey(n) ? STEERING * spectra.get(n).tail(rank) : 0;
    Prover prover = new Prover(x, space, tails);
    spectra.forEach(prover::adopt);
    Option best = ChoiceKnapsack.cheapest(curve, price);
    double reached = best.error() + price * (double) best.size();
    return weight * new PricedBound(prover, space, price / weight).below(reached / weight);
  }

  /**
   * Visits each shape that starts with these ranks and is smaller than the tensor, with its size.
   * It skips those with a factor wider than the rest of the core, since a smaller shape holds the
   * same tensors.
   */
  private void visit(
      int[] ranks, int mode, long core, long factors, ObjLongConsumer<int[]> visitor) {
    if (core + factors >= size) {
      return;
    } else if (mode == dims.length) {
      for (int n = 0; n < mode; n++) {
        if (ranks[n] < dims[n] && ShapeSpace.times(ranks[n], ranks[n]) > core) {
          return;
        }
      }
      visitor.accept(ranks, core + factors);
      return;
    } else if (mode == 1) {
      Progress.check();
    }
    long most = space.isWhole(mode) ? 0 : Math.min(dims[mode] - 1, size / dims[mode]);
    for (int rank = 1; rank <= most; rank++) {
      ranks[mode] = rank;
      visit(ranks, mode + 1, core * rank, factors + dims[mode] * rank, visitor);
    }
    ranks[mode] = (int) dims[mode];
    visit(ranks, mode + 1, core * dims[mode], factors, visitor);
  }
}
