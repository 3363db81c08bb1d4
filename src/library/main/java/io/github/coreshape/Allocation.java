package io.github.coreshape;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SmallBudgetException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.ChoiceKnapsack;
import io.github.coreshape.fit.ChoiceKnapsack.Item;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.treated.Misleading;
import io.github.coreshape.fit.tucker.RankChoices;
import io.github.coreshape.fit.tucker.RankChoices.Option;
import io.github.coreshape.io.reader.NamedTensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Shares numbers among tensors, for the least weighted mean of their RREs. That mean alone would
 * give up a large tensor for many small ones, so each RRE is capped by what equal shares give.
 *
 * <ol>
 *   <li>Each tensor's truncated HOSVD gives its curve of error against size.
 *   <li>A {@link ChoiceKnapsack} picks a point under the cap on each curve, which is then fitted.
 *   <li>HOOI gains more on some tensors than on others, so each curve is scaled to its true error,
 *       and step 2 is repeated.
 *   <li>A last knapsack picks among the fits that were made, by their true errors.
 * </ol>
 */
final class Allocation {
  /**
   * No tensor of at least the mean weight has more than this many times its RRE of equal shares.
   */
  private static final double CAP = 1.5;

  /** An RRE below this is under any cap, since single precision rounds about as much. */
  private static final double NEGLIGIBLE = 1e-14;

  /** The share of an error or a cost by which rounding might move it. */
  private static final double MARGIN = 1e-9;

  /** Ranks come in steps, so a little of the budget is always left. More gets a note. */
  private static final double NOTABLE = 0.005;

  /** One tensor, and what is known of it so far. */
  private final class Part {
    final String name;
    final double weight;
    final RankChoices choices;
    final Map<Shape, Result> fits = new LinkedHashMap<>();
    List<Option> curve = List.of();
    double norm;

    /** The true error over the truncated one, at the last shape that was fitted. */
    double gain = 1;

    Part(String name, double weight, RankChoices choices) {
      this.name = name;
      this.weight = weight;
      this.choices = choices;
    }

    List<Option> expected() {
      return curve.stream().map(o -> new Option(o.ranks(), o.size(), gain * o.rre())).toList();
    }

    List<Option> measured() {
      List<Option> options = new ArrayList<>(List.of(choices.asItIs()));
      fits.forEach((at, fit) -> options.add(new Option(at.toArray(), fit.parameters(), fit.rre())));
      return options;
    }

    /** Returns the error of the best truncation within a share of X, or of the smallest. */
    double rreAt(double share) {
      double room = share * (double) choices.asItIs().size();
      return curve.stream().filter(o -> o.size() <= room).reduce(curve.get(0), (a, b) -> b).rre();
    }

    /** Returns the options under the cap of a share. A weight below the mean lifts the cap. */
    List<Option> capped(List<Option> options, double share) {
      double cap = CAP * rreAt(share) / Math.min(1, weight * parts.size()) + NEGLIGIBLE;
      return options.stream().filter(option -> option.rre() <= cap).toList();
    }

    Result fit(Option option) {
      Function<Tensor, Result> fit = x -> Misleading.checked(choices.fit(x, option), x, true);
      return fits.computeIfAbsent(Shape.of(option.ranks()), shape -> tensors.with(name, fit));
    }
  }

  /** An option for each tensor, under the caps of a share. */
  private record Picks(List<Option> options, double share) {
    long size() {
      return options.stream().mapToLong(Option::size).sum();
    }
  }

  private final NamedTensors tensors;
  private final boolean keepsOutliers;
  private final List<Part> parts = new ArrayList<>();
  private final long entries;

  /** Takes the chosen tensors by their weights. */
  Allocation(
      NamedTensors tensors,
      Map<String, Double> weights,
      Set<Integer> whole,
      boolean keepsOutliers) {
    this.tensors = tensors;
    this.keepsOutliers = keepsOutliers;
    double sum = weights.values().stream().mapToDouble(weight -> weight).sum();
    Map<String, long[]> dims = tensors.dims();
    for (String name : weights.keySet()) {
      RankChoices choices = new RankChoices(requireNonNull(dims.get(name)), whole);
      parts.add(new Part(name, weights.get(name) / sum, choices));
    }
    entries = parts.stream().mapToLong(part -> part.choices.asItIs().size()).sum();
  }

  /** Returns each tensor's share of a budget. */
  Fits within(Budget given, @Nullable Path input) {
    long budget = given.parameters(entries);
    long least = parts.stream().mapToLong(part -> part.choices.leastSize()).sum();
    if (budget < least) {
      throw new SmallBudgetException(
          "A budget of %s is too small for these tensors: the least is %s, with rank 1 for each.",
          Text.count(budget), Text.count(least));
    }
    Picks picks =
        solve(
            options -> {
              // Where rank 1 takes more than a tensor's share, the others' shares must shrink.
              DoublePredicate affordable = share -> leastSize(options, share) <= budget;
              double share = nearest((double) budget / entries, 1.0 / entries, affordable);
              return pick(options, share, knapsack -> knapsack.within(budget));
            });
    return fits(picks, budget, input);
  }

  /** Returns the shares with the fewest numbers found that reach a mean RRE. */
  Fits reaching(Goal.Reaching mean, @Nullable Path input) {
    Function<ChoiceKnapsack, int[]> goal = all -> all.reaching(mean.maxRre() * (1 - MARGIN));
    Picks picks =
        solve(
            options -> {
              // The caps follow from the total and the total from the caps, so both rise to meet.
              DoubleUnaryOperator total =
                  share -> (double) pick(options, share, goal).size() / entries;
              double share = nearest(total.applyAsDouble(0), 1, s -> total.applyAsDouble(s) <= s);
              return pick(options, share, goal);
            });
    return fits(picks, picks.size(), input);
  }

  /** Bisects, to 0.1%, for the share nearest to a wish that passes a test, as a safe one does. */
  private static double nearest(double wish, double safe, DoublePredicate passes) {
    double failed = wish;
    double passed = passes.test(wish) ? wish : safe;
    while (Math.abs(failed / passed - 1) > 0.001) {
      double middle = Math.sqrt(failed * passed);
      if (passes.test(middle)) {
        passed = middle;
      } else {
        failed = middle;
      }
    }
    return passed;
  }

  private Picks solve(Function<Function<Part, List<Option>>, Picks> choose) {
    forEach("Error against size", (part, i) -> tensors.with(part.name, x -> findCurve(part, x)));
    for (String round : List.of("Fitting", "Refining")) {
      Picks picks = choose.apply(Part::expected);
      forEach(round, (part, i) -> measure(part, picks.options.get(i)));
    }
    return choose.apply(Part::measured);
  }

  private long leastSize(Function<Part, List<Option>> options, double share) {
    return parts.stream()
        .map(part -> part.capped(options.apply(part), share))
        .mapToLong(allowed -> allowed.stream().mapToLong(Option::size).min().orElseThrow())
        .sum();
  }

  private Picks pick(
      Function<Part, List<Option>> options, double share, Function<ChoiceKnapsack, int[]> goal) {
    List<List<Option>> allowed =
        parts.stream().map(part -> part.capped(options.apply(part), share)).toList();
    int[] picks = goal.apply(knapsack(allowed));
    return new Picks(
        IntStream.range(0, picks.length).mapToObj(i -> allowed.get(i).get(picks[i])).toList(),
        share);
  }

  private ChoiceKnapsack knapsack(List<List<Option>> options) {
    List<List<Item>> groups = new ArrayList<>();
    for (Part part : parts) {
      groups.add(
          options.get(groups.size()).stream()
              .map(o -> new Item(o.size(), part.weight * o.rre()))
              .toList());
    }
    return new ChoiceKnapsack(groups);
  }

  private Fits fits(Picks picks, long budget, @Nullable Path input) {
    double equal = Math.min(picks.share, (double) picks.size() / entries);
    List<Fits.Share> all = new ArrayList<>();
    List<String> notes = new ArrayList<>(tensors.notes());
    for (Part part : parts) {
      Fit fit = new Fit(part.fit(picks.options.get(all.size())));
      part.fits.remove(fit.shape());
      part.fits.values().forEach(other -> other.tucker().close());
      long room = (long) (equal * Dims.cells(fit.dims()));
      all.add(new Fits.Share(part.name, part.weight, part.norm, fit, room, part.rreAt(equal)));
      // A fit's note ends in advice on options that only the fit of one tensor has.
      for (String note : fit.notes()) {
        notes.add(Text.quote(part.name) + ": " + note.replaceFirst("\\. [^.]*--.*", "."));
      }
    }
    if (picks.size() < Math.min((double) entries, (1 - NOTABLE) * (double) budget)) {
      notes.add(
          "%s numbers of the budget are unspent, since no choice that was found has less error with them."
              .formatted(Text.count(budget - picks.size())));
    }
    return new Fits(List.copyOf(all), lowerBound(budget), List.copyOf(notes), input);
  }

  /**
   * Returns a mean RRE that no decompositions within a budget are below, capped or not. At any
   * price λ, they have Σ wᵢ RREᵢ ≥ Σ (wᵢ RREᵢ + λ sizeᵢ) − λ · budget, and each term has a proven
   * least value.
   */
  private double lowerBound(long budget) {
    double price = knapsack(parts.stream().map(Part::expected).toList()).priceWithin(budget);
    double[] costs = new double[parts.size()];
    forEach(
        "Proving the bound",
        (part, i) -> {
          double own = price / part.weight;
          double reached = Collections.min(part.expected().stream().map(o -> o.cost(own)).toList());
          costs[i] =
              part.weight * tensors.with(part.name, x -> part.choices.leastCost(x, own, reached));
        });
    return Math.max(0, Arrays.stream(costs).sum() * (1 - MARGIN) - price * (double) budget);
  }

  private void forEach(String task, ObjIntConsumer<Part> work) {
    try (Progress progress = Progress.of(task, parts.size())) {
      for (int i = 0; i < parts.size(); i++, progress.step()) {
        work.accept(parts.get(i), i);
      }
    }
  }

  /** Finds a tensor's norm and its curve. */
  private Part findCurve(Part part, Tensor x) {
    part.norm = x.norm();
    String others =
        "choose the other tensors with --match (in Java, match), and fit this one alone.";
    if (!Double.isFinite(part.norm)) {
      throw new BadInputException(
          "%s holds missing or infinite values: %s", Text.quote(part.name), others);
    }
    Optional<String> marker = keepsOutliers ? Optional.empty() : Misleading.fillValueIn(x);
    if (marker.isPresent()) {
      throw new BadInputException(
          "%s seems to hold the fill value %s. If that is data, add --keep-outliers (in Java,"
              + " keepOutliers). Else %s",
          Text.quote(part.name), marker.get(), others);
    }
    part.curve = part.choices.curve(x);
    return part;
  }

  private static void measure(Part part, Option expected) {
    if (expected.size() < part.choices.asItIs().size()) {
      part.gain *= Math.max(part.fit(expected).rre(), Goal.LEAST_RRE) / expected.rre();
    }
  }
}
