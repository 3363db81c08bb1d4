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
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Shares numbers among tensors, for the least weighted mean of their RREs. Each tensor's truncated
 * HOSVD gives its curve of error against size, a {@link ChoiceKnapsack} picks a point on each, and
 * HOOI refines it. The mean alone would give up a large tensor for many small ones, so each RRE is
 * capped by what equal shares give.
 */
final class Allocation {
  /** No tensor of at least the mean weight has over this many times its RRE of equal shares. */
  private static final double CAP = 1.5;

  /** The share that sets the caps is moved by at least this factor. */
  private static final double SHARE_STEP = 1.005;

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
    final IdentityHashMap<Option, Result> fits = new IdentityHashMap<>();
    List<Option> curve = List.of();
    double norm;

    Part(String name, double weight, RankChoices choices) {
      this.name = name;
      this.weight = weight;
      this.choices = choices;
    }

    /** Returns the error of the best truncation within a share of X, or of the smallest. */
    double rreAt(double share) {
      double room = share * (double) choices.asItIs().size();
      return curve.stream().filter(o -> o.size() <= room).reduce(curve.get(0), (a, b) -> b).rre();
    }

    /** Returns the curve under the cap of a share. A weight below the mean lifts the cap. */
    List<Option> capped(double share) {
      double cap = CAP * rreAt(share) / Math.min(1, weight * parts.size()) + NEGLIGIBLE;
      return curve.stream().filter(option -> option.rre() <= cap).toList();
    }

    List<Item> items(List<Option> options) {
      return options.stream()
          .map(option -> new Item(option.size(), weight * option.rre()))
          .toList();
    }

    Result fit(Option option) {
      Function<Tensor, Result> fit = x -> Misleading.checked(choices.fit(x, option), x, true);
      return fits.computeIfAbsent(option, same -> tensors.with(name, fit));
    }

    /** Finds the norm and the curve. */
    Part findCurve(Tensor x) {
      norm = x.norm();
      String others =
          "choose the other tensors with --match (in Java, match), and fit this one alone.";
      if (!Double.isFinite(norm)) {
        throw new BadInputException(
            "%s holds missing or infinite values: %s", Text.quote(name), others);
      }
      Optional<String> marker = keepsOutliers ? Optional.empty() : Misleading.fillValueIn(x);
      if (marker.isPresent()) {
        throw new BadInputException(
            "%s seems to hold the fill value %s. If that is data, add --keep-outliers (in Java, keepOutliers). Else %s",
            Text.quote(name), marker.get(), others);
      }
      curve = choices.curve(x);
      return this;
    }
  }

  /** An option for each tensor, under the caps of a share. */
  private record Picks(Map<Part, Option> options, double share) {
    Option of(Part part) {
      return requireNonNull(options.get(part));
    }

    long size() {
      return options.values().stream().mapToLong(Option::size).sum();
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
    findCurves();
    // Where rank 1 takes more than a tensor's share, the others' shares must shrink.
    double share = (double) budget / entries;
    while (leastSize(share) > budget) {
      share /= SHARE_STEP;
    }
    Picks picks = pick(share, knapsack -> knapsack.within(budget));
    fit(picks);
    return fits(picks, budget, input);
  }

  /** HOOI ends below the curves, so a second round aims as much higher as the first fell short. */
  Fits reaching(Goal.Reaching mean, @Nullable Path input) {
    findCurves();
    List<Picks> enough = new ArrayList<>();
    double gain = 1;
    for (int round = 0; round < 2 || enough.isEmpty(); round++) {
      Picks picks = smallest(mean.maxRre() * (1 - MARGIN) * gain);
      double rre = fit(picks);
      if (rre <= mean.maxRre()) {
        enough.add(picks);
      }
      double truncated =
          parts.stream().mapToDouble(part -> part.weight * picks.of(part).rre()).sum();
      gain = truncated / Math.max(rre, Goal.LEAST_RRE);
    }
    Picks best = Collections.min(enough, Comparator.comparingLong(Picks::size));
    return fits(best, best.size(), input);
  }

  /** The caps follow from the total and the total from the caps, so both rise to meet. */
  private Picks smallest(double meanRre) {
    for (double share = 0; ; ) {
      Picks picks = pick(share, knapsack -> knapsack.reaching(meanRre));
      if ((double) picks.size() / entries <= share) {
        return picks;
      }
      share = Math.max(SHARE_STEP * share, (double) picks.size() / entries);
    }
  }

  private long leastSize(double share) {
    return parts.stream().mapToLong(part -> part.capped(share).get(0).size()).sum();
  }

  private void findCurves() {
    sum("Error against size", part -> tensors.with(part.name, part::findCurve).norm);
  }

  private Picks pick(double share, Function<ChoiceKnapsack, int[]> goal) {
    int[] items = goal.apply(knapsack(part -> part.capped(share)));
    Map<Part, Option> options = new HashMap<>();
    parts.forEach(part -> options.put(part, part.capped(share).get(items[options.size()])));
    return new Picks(options, share);
  }

  private ChoiceKnapsack knapsack(Function<Part, List<Option>> options) {
    return new ChoiceKnapsack(parts.stream().map(part -> part.items(options.apply(part))).toList());
  }

  /** Makes the fits, and returns their mean RRE. */
  private double fit(Picks picks) {
    return sum("Fitting", part -> part.weight * part.fit(picks.of(part)).rre());
  }

  private Fits fits(Picks picks, long budget, @Nullable Path input) {
    double equal = Math.min(picks.share, (double) picks.size() / entries);
    List<Fits.Share> all = new ArrayList<>();
    List<String> notes = new ArrayList<>(tensors.notes());
    for (Part part : parts) {
      Fit fit = new Fit(part.fit(picks.of(part)));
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
    double price = knapsack(part -> part.curve).priceWithin(budget);
    ToDoubleFunction<Part> leastCost =
        part -> {
          double own = price / part.weight;
          double reached = Collections.min(part.curve.stream().map(o -> o.cost(own)).toList());
          return part.weight
              * tensors.with(part.name, x -> part.choices.leastCost(x, own, reached));
        };
    return Math.max(
        0, sum("Proving the bound", leastCost) * (1 - MARGIN) - price * (double) budget);
  }

  /** Works on each tensor in turn, and adds up what that gives. */
  private double sum(String task, ToDoubleFunction<Part> work) {
    double[] terms = new double[parts.size()];
    try (Progress progress = Progress.of(task, terms.length)) {
      for (int i = 0; i < terms.length; i++, progress.step()) {
        terms[i] = work.applyAsDouble(parts.get(i));
      }
    }
    return Arrays.stream(terms).sum();
  }
}
