package io.github.coreshape.fit.many;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SmallBudgetException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.many.ChoiceKnapsack.Choice;
import io.github.coreshape.fit.treated.Outliers;
import io.github.coreshape.io.reader.NamedTensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;

/**
 * Shares numbers among tensors, for the least weighted mean of their RREs. Each tensor's truncated
 * HOSVD gives its curve of error against size, a {@link ChoiceKnapsack} picks a point on each, and
 * HOOI refines it. The mean alone would give up a large tensor for many small ones, so each RRE is
 * capped by what equal shares give.
 */
public final class Allocation {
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

  /** The tensors' shares, a mean RRE that none within the budget are below, and any notes. */
  public record Answer(List<Share> shares, double lowerBound, List<String> notes) {}

  private final NamedTensors tensors;
  private final boolean keepsOutliers;
  private final List<RankChoices> parts = new ArrayList<>();
  private final long entries;
  private final Map<Option, Result> fits = new HashMap<>();

  /** Takes the chosen tensors by their weights. */
  public Allocation(
      NamedTensors tensors, Map<String, Double> weights, Set<Integer> whole, boolean keeps) {
    this.tensors = tensors;
    keepsOutliers = keeps;
    double sum = weights.values().stream().mapToDouble(weight -> weight).sum();
    Map<String, long[]> dims = tensors.dims();
    for (String name : weights.keySet()) {
      parts.add(
          new RankChoices(name, weights.get(name) / sum, requireNonNull(dims.get(name)), whole));
    }
    entries = parts.stream().mapToLong(part -> part.size).sum();
  }

  /** Returns each tensor's share of a budget. */
  public Answer within(Budget given) {
    long budget = given.parameters(entries);
    long least = parts.stream().mapToLong(RankChoices::leastSize).sum();
    if (budget < least) {
      throw new SmallBudgetException(
          "A budget of %s is too small for these tensors: the least is %s, with rank 1 for each.",
          Text.count(budget), Text.count(least));
    }
    sum("Error against size", this::findCurve);
    // Where rank 1 takes more than a tensor's share, the others' shares must shrink.
    double share = (double) budget / entries;
    while (capped(share).groups().stream().mapToLong(curve -> curve.get(0).size()).sum() > budget) {
      share /= SHARE_STEP;
    }
    Choice choice = capped(share).within(budget);
    fit(choice);
    return answer(choice, share, budget);
  }

  /** HOOI ends below the curves, so a second round aims as much higher as the first fell short. */
  public Answer reaching(Goal.Reaching mean) {
    sum("Error against size", this::findCurve);
    List<Choice> enough = new ArrayList<>();
    double gain = 1;
    for (int round = 0; round < 2 || enough.isEmpty(); round++) {
      Choice choice = smallest(mean.maxRre() * (1 - MARGIN) * gain);
      double rre = fit(choice);
      if (rre <= mean.maxRre()) {
        enough.add(choice);
      }
      gain = choice.error() / Math.max(rre, Goal.LEAST_RRE);
    }
    Choice best = Collections.min(enough, Comparator.comparingLong(Choice::size));
    return answer(best, 1, best.size());
  }

  /** The caps follow from the total and the total from the caps, so both rise to meet. */
  private Choice smallest(double meanRre) {
    for (double share = 0; ; ) {
      Choice choice = capped(share).reaching(meanRre);
      if ((double) choice.size() / entries <= share) {
        return choice;
      }
      share = Math.max(SHARE_STEP * share, (double) choice.size() / entries);
    }
  }

  /** Finds the curve of a tensor that can be fitted. */
  private double findCurve(RankChoices part, Tensor x) {
    String others =
        "choose the other tensors with --match (in Java, match), and fit this one alone.";
    if (!Double.isFinite(x.norm())) {
      throw new BadInputException(
          "%s holds missing or infinite values: %s", Text.quote(part.name), others);
    }
    Optional<String> marker = keepsOutliers ? Optional.empty() : Outliers.fillValueIn(x);
    if (marker.isPresent()) {
      throw new BadInputException(
          "%s seems to hold the fill value %s. If that is data, add --keep-outliers (in Java, keepOutliers). Else %s",
          Text.quote(part.name), marker.get(), others);
    }
    part.findCurve(x);
    return x.norm();
  }

  /** Returns the curves under the caps of a share. A weight below the mean lifts the cap. */
  private ChoiceKnapsack capped(double share) {
    List<List<Option>> curves = new ArrayList<>();
    for (RankChoices part : parts) {
      double lift = Math.max(1, 1 / (part.weight * parts.size()));
      double cap = CAP * lift * part.errorAt(share) + part.weight * NEGLIGIBLE;
      curves.add(part.curve.stream().filter(option -> option.error() <= cap).toList());
    }
    return new ChoiceKnapsack(curves);
  }

  /** Makes the fits that are new, and returns the mean RRE. */
  private double fit(Choice choice) {
    Iterator<Option> options = choice.options().iterator();
    ToDoubleBiFunction<RankChoices, Tensor> error =
        (part, x) -> part.weight * fits.computeIfAbsent(options.next(), o -> part.fit(x, o)).rre();
    return sum("Fitting", error);
  }

  private Answer answer(Choice choice, double share, long budget) {
    double equal = Math.min(share, (double) choice.size() / entries);
    List<Share> all = new ArrayList<>();
    List<String> notes = new ArrayList<>(tensors.notes());
    for (Option option : choice.options()) {
      RankChoices part = parts.get(all.size());
      Result fit = requireNonNull(fits.get(option));
      long room = (long) (equal * (double) part.size);
      double equalRre = part.errorAt(equal) / part.weight;
      all.add(new Share(part.name, part.weight, part.norm, fit, room, equalRre));
      // A fit's note ends in advice on options that only the fit of one tensor has.
      for (String note : fit.notes()) {
        notes.add(Text.quote(part.name) + ": " + note.replaceFirst("\\. [^.]*--.*", "."));
      }
    }
    if (choice.size() < Math.min((double) entries, (1 - NOTABLE) * (double) budget)) {
      notes.add(
          "%s numbers of the budget are unspent, since no choice that was found has less error with them."
              .formatted(Text.count(budget - choice.size())));
    }
    return new Answer(List.copyOf(all), lowerBound(budget), List.copyOf(notes));
  }

  /**
   * Returns a mean RRE that no decompositions within a budget are below, capped or not. At any
   * price λ, they have Σ wᵢ RREᵢ ≥ Σ (wᵢ RREᵢ + λ sizeᵢ) − λ · budget, and each term has a proven
   * least value.
   */
  private double lowerBound(long budget) {
    double price =
        new ChoiceKnapsack(parts.stream().map(p -> p.curve).toList()).priceWithin(budget);
    double cost = sum("Proving the bound", (part, x) -> part.leastCost(x, price));
    return Math.max(0, cost * (1 - MARGIN) - price * (double) budget);
  }

  /** Reads each tensor in turn, and adds up what some work on it gives. */
  private double sum(String task, ToDoubleBiFunction<RankChoices, Tensor> work) {
    double[] terms = new double[parts.size()];
    try (Progress progress = Progress.of(task, terms.length)) {
      for (int i = 0; i < terms.length; i++, progress.step()) {
        RankChoices part = parts.get(i);
        terms[i] = tensors.with(part.name, x -> work.applyAsDouble(part, x));
      }
    }
    return Arrays.stream(terms).sum();
  }
}
