package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SmallBudgetException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.ChoiceKnapsack;
import io.github.coreshape.fit.ChoiceKnapsack.Item;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.tucker.RankChoices;
import io.github.coreshape.fit.tucker.RankChoices.Option;
import io.github.coreshape.io.reader.NamedTensors;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/**
 * Shares numbers among tensors, for the least weighted mean of their RREs.
 *
 * <ol>
 *   <li>Each tensor's truncated HOSVD gives its curve of error against size.
 *   <li>A {@link ChoiceKnapsack} picks a point on each curve, and a {@link Fitter} fits it.
 *   <li>HOOI gains more on some tensors than on others, so each curve is scaled to its true error,
 *       and step 2 is repeated.
 *   <li>A last knapsack picks among the fits that were made, by their true errors.
 * </ol>
 */
final class Allocation {
  private static final int ROUNDS = 2;

  /** Weights have flat spectra, on which later sweeps gain under 0.1% each for a long time. */
  private static final Hooi HOOI = new Hooi(20, 2e-3);

  /** With one factor, the truncation is the best fit already (Eckart and Young). */
  private static final Hooi NO_SWEEP = new Hooi(0, 0);

  /** The share of an error or a cost by which rounding might move it. */
  private static final double MARGIN = 1e-9;

  /** One tensor, and what is known of it so far. */
  private static final class Part {
    final String name;
    final double weight;
    final RankChoices choices;
    final Map<Shape, Fit> fits = new LinkedHashMap<>();
    List<Option> curve = List.of();

    /** The true error over the truncated one, at the last shape that was fitted. */
    double gain = 1;

    Part(String name, double weight, RankChoices choices) {
      this.name = name;
      this.weight = weight;
      this.choices = choices;
    }

    List<Option> expected() {
      return curve.stream().map(o -> new Option(o.shape(), o.size(), gain * o.rre())).toList();
    }

    List<Option> measured() {
      List<Option> options = new ArrayList<>(List.of(choices.asItIs()));
      fits.forEach((shape, fit) -> options.add(new Option(shape, fit.parameters(), fit.rre())));
      return options;
    }
  }

  private final NamedTensors tensors;
  private final List<Part> parts = new ArrayList<>();

  /** Takes the chosen tensors by their weights, which add up to 1. */
  Allocation(NamedTensors tensors, Map<String, Double> weights, Set<Integer> whole) {
    this.tensors = tensors;
    Map<String, long[]> dims = tensors.dims();
    weights.forEach(
        (name, weight) ->
            parts.add(
                new Part(
                    name, weight, new RankChoices(Objects.requireNonNull(dims.get(name)), whole))));
  }

  /** Returns the entries of all tensors. */
  long entries() {
    return parts.stream().mapToLong(part -> part.choices.asItIs().size()).sum();
  }

  /** Returns each tensor's share of a budget. */
  List<Fits.Share> within(long budget) {
    long least = parts.stream().mapToLong(part -> part.choices.leastSize()).sum();
    if (budget < least) {
      throw new SmallBudgetException(
          "A budget of %s is too small for these tensors: the least is %s, with rank 1 for each.",
          Text.count(budget), Text.count(least));
    }
    return solve(knapsack -> knapsack.within(budget), knapsack -> knapsack.within(budget));
  }

  /** Returns the shares with the fewest numbers found that reach a mean RRE. */
  List<Fits.Share> reaching(double meanRre) {
    return solve(
        knapsack -> knapsack.reaching(meanRre * (1 - MARGIN)),
        knapsack -> knapsack.reaching(meanRre));
  }

  private List<Fits.Share> solve(
      Function<ChoiceKnapsack, int[]> plan, Function<ChoiceKnapsack, int[]> choice) {
    forEach(
        "Error against size",
        (part, i) -> part.curve = tensors.with(part.name, x -> curve(part, x)));
    for (int round = 0; round < ROUNDS; round++) {
      int[] picks = plan.apply(knapsack(Part::expected));
      forEach(
          round == 0 ? "Fitting" : "Refining",
          (part, i) -> measure(part, part.curve.get(picks[i])));
    }
    int[] picks = choice.apply(knapsack(Part::measured));
    List<Fit> chosen = new ArrayList<>();
    forEach(
        "Collecting", (part, i) -> chosen.add(keep(part, part.measured().get(picks[i]).shape())));
    double equal = (double) chosen.stream().mapToLong(Fit::parameters).sum() / entries();
    List<Fits.Share> shares = new ArrayList<>();
    for (Part part : parts) {
      shares.add(
          new Fits.Share(part.name, part.weight, chosen.get(shares.size()), rreAt(part, equal)));
    }
    return shares;
  }

  /**
   * Returns a mean RRE that no decompositions within a budget are below. At any price λ, they have
   * Σ wᵢ RREᵢ ≥ Σ (wᵢ RREᵢ + λ sizeᵢ) − λ · budget, and each term has a proven least value.
   */
  double lowerBound(List<Fits.Share> shares, long budget) {
    double price = knapsack(Part::expected).priceWithin(budget);
    double[] sum = {0};
    forEach(
        "Proving the bound",
        (part, i) -> {
          Fit fit = shares.get(i).fit();
          double own = price / part.weight;
          double reached = fit.rre() + own * (double) fit.parameters();
          sum[0] +=
              part.weight * tensors.with(part.name, x -> part.choices.leastCost(x, own, reached));
        });
    return Math.max(0, sum[0] * (1 - MARGIN) - price * (double) budget);
  }

  private void forEach(String task, ObjIntConsumer<Part> work) {
    try (Progress progress = Progress.of(task, parts.size())) {
      for (int i = 0; i < parts.size(); i++, progress.step()) {
        work.accept(parts.get(i), i);
      }
    }
  }

  private ChoiceKnapsack knapsack(Function<Part, List<Option>> options) {
    List<List<Item>> groups = new ArrayList<>();
    for (Part part : parts) {
      groups.add(
          options.apply(part).stream()
              .map(o -> new Item(o.size(), part.weight * o.rre()))
              .toList());
    }
    return new ChoiceKnapsack(groups);
  }

  private static List<Option> curve(Part part, Tensor x) {
    if (!Double.isFinite(x.norm())) {
      throw new BadInputException(
          "%s holds missing or infinite values: choose the other tensors with --match (in Java,"
              + " match), and fit this one alone.",
          Text.quote(part.name));
    }
    return part.choices.curve(x);
  }

  private void measure(Part part, Option option) {
    if (!option.equals(part.choices.asItIs())) {
      Fit fit =
          part.fits.computeIfAbsent(
              option.shape(), shape -> tensors.with(part.name, x -> fit(x, shape)));
      part.gain = Math.min(1, Math.max(fit.rre(), Goal.LEAST_RRE) / option.rre());
    }
  }

  private static Fit fit(Tensor x, Shape shape) {
    RankLimits limits = RankLimits.none();
    int factors = x.order();
    for (int mode = 0; mode < x.order(); mode++) {
      if (shape.rank(mode) == x.dim(mode)) {
        limits = limits.whole(mode);
        factors--;
      }
    }
    return new Fitter(x)
        .limits(limits)
        .hooi(factors > 1 ? HOOI : NO_SWEEP)
        .withoutBound()
        .fit(shape);
  }

  /** Returns the fit of a shape, and frees the others. */
  private Fit keep(Part part, Shape shape) {
    Fit kept = part.fits.remove(shape);
    part.fits.values().forEach(fit -> fit.tucker().close());
    return kept != null
        ? kept
        : tensors.with(
            part.name,
            x -> {
              Result whole = Result.of(new Tucker(x.copy(), Map.of()), Origin.GIVEN_SHAPE, 0);
              return new Fit(whole.with(whole.origin().from(x)));
            });
  }

  /** Returns the error of the best truncation within a share of the tensor, or of the smallest. */
  private static double rreAt(Part part, double share) {
    double room = share * (double) part.choices.asItIs().size();
    return part.curve.stream()
        .filter(option -> option.size() <= room)
        .reduce(part.curve.get(0), (earlier, later) -> later)
        .rre();
  }
}
