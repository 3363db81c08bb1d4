package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.io.reader.NamedTensors;
import io.github.coreshape.packing.Budget;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Named tensors that share one budget, and the options of their fits. Immutable: each option
 * returns a new fitter. In a pattern of names, * stands for any text and ? for one character.
 *
 * <pre>{@code
 * Fits fits = CoreShape.onAll(Path.of("model.safetensors")).match("*conv*").fit(Budget.percent(25));
 * }</pre>
 */
public final class ManyFitter {
  private static final double MOST_WEIGHT = 1e12;

  /** Ranks come in steps, so a little of the budget is always left. More gets a note. */
  private static final double NOTABLE = 0.005;

  private record Weight(String pattern, double value) {}

  private final Supplier<NamedTensors> source;
  private final @Nullable Path file;
  private final List<String> patterns;
  private final List<Weight> weights;
  private final List<Integer> whole;

  ManyFitter(Supplier<NamedTensors> source, @Nullable Path file) {
    this(source, file, List.of(), List.of(), List.of());
  }

  private ManyFitter(
      Supplier<NamedTensors> source,
      @Nullable Path file,
      List<String> patterns,
      List<Weight> weights,
      List<Integer> whole) {
    this.source = source;
    this.file = file;
    this.patterns = patterns;
    this.weights = weights;
    this.whole = whole;
  }

  /**
   * Takes only the tensors whose names match. May be repeated, to take more. By default all real
   * arrays of two or more modes are taken.
   */
  public ManyFitter match(String pattern) {
    return new ManyFitter(source, file, and(patterns, pattern), weights, whole);
  }

  /**
   * Counts these tensors' RREs so many times in the mean. The default is 1; the last one given
   * holds.
   */
  public ManyFitter weight(String pattern, double weight) {
    if (!(weight >= 1 / MOST_WEIGHT && weight <= MOST_WEIGHT)) {
      throw new BadInputException(
          "The weight %s of %s is out of range: take one from 1e-12 to 1e12.",
          weight, Text.quote(pattern));
    }
    return new ManyFitter(source, file, patterns, and(weights, new Weight(pattern, weight)), whole);
  }

  /** Gives this mode no factor, in each tensor that has it. May be repeated. */
  public ManyFitter whole(int mode) {
    return new ManyFitter(source, file, patterns, weights, and(whole, mode));
  }

  private static <T> List<T> and(List<T> earlier, T last) {
    return Stream.concat(earlier.stream(), Stream.of(last)).toList();
  }

  /** Returns the fits of least mean RRE found within a budget for all the chosen tensors. */
  public Fits fit(Budget budget) {
    try (NamedTensors tensors = source.get()) {
      Allocation allocation = allocation(tensors);
      long numbers = budget.parameters(allocation.entries());
      List<Fits.Share> shares = allocation.within(numbers);
      List<String> notes = new ArrayList<>(tensors.notes());
      long unspent = numbers - size(shares);
      if (unspent > NOTABLE * (double) numbers && size(shares) < allocation.entries()) {
        notes.add(
            "%s numbers of the budget are unspent, since no choice that was found has less error with them."
                .formatted(Text.count(unspent)));
      }
      return new Fits(shares, allocation.lowerBound(shares, numbers), notes, file);
    }
  }

  private static long size(List<Fits.Share> shares) {
    return shares.stream().mapToLong(share -> share.fit().parameters()).sum();
  }

  /** Returns the fits with the fewest numbers found whose mean RRE is at most this. */
  public Fits fitMaxRre(double meanRre) {
    Goal.Reaching goal = new Goal.Reaching(meanRre);
    try (NamedTensors tensors = source.get()) {
      Allocation allocation = allocation(tensors);
      List<Fits.Share> shares = allocation.reaching(goal.maxRre());
      return new Fits(shares, allocation.lowerBound(shares, size(shares)), tensors.notes(), file);
    }
  }

  private Allocation allocation(NamedTensors tensors) {
    Map<String, long[]> all = new LinkedHashMap<>(tensors.dims());
    // MATLAB's numbers and vectors have two modes too.
    all.values().removeIf(dims -> Arrays.stream(dims).filter(dim -> dim > 1).count() < 2);
    all.values().removeIf(dims -> Arrays.stream(dims).anyMatch(dim -> dim == 0));
    if (all.isEmpty()) {
      throw new BadInputException(
          "%s holds no real array of two or more modes: give matrices or tensors.",
          file == null ? "The map" : file);
    }
    List<String> names = new ArrayList<>(all.keySet());
    if (!patterns.isEmpty()) {
      names.retainAll(
          patterns.stream()
              .flatMap(pattern -> matching(pattern, all.keySet()).stream())
              .collect(Collectors.toSet()));
    }
    Map<String, Double> chosen = new LinkedHashMap<>();
    names.forEach(name -> chosen.put(name, 1.0));
    for (Weight weight : weights) {
      matching(weight.pattern, names).forEach(name -> chosen.put(name, weight.value));
    }
    double sum = chosen.values().stream().mapToDouble(weight -> weight).sum();
    chosen.replaceAll((name, weight) -> weight / sum);
    all.keySet().retainAll(chosen.keySet());
    int order = all.values().stream().mapToInt(dims -> dims.length).max().orElseThrow();
    for (int mode : whole) {
      if (mode < 0 || mode >= order) {
        throw new BadInputException(
            "No chosen tensor has a mode %d to keep whole: take one from 0 to %d.",
            mode, order - 1);
      }
    }
    return new Allocation(tensors, chosen, Set.copyOf(whole));
  }

  /** Refuses a pattern that matches nothing, which is most likely misspelt. */
  private static List<String> matching(String pattern, Collection<String> names) {
    Pattern regex =
        Pattern.compile(
            Pattern.quote(pattern).replaceAll("\\*+", "\\\\E.*\\\\Q").replace("?", "\\E.\\Q"),
            Pattern.DOTALL);
    List<String> found = names.stream().filter(regex.asMatchPredicate()).toList();
    if (found.isEmpty()) {
      throw new BadInputException(
          "%s matches none of the tensors to fit, such as %s: write a whole name, with * for any"
              + " text.",
          Text.quote(pattern),
          names.stream().limit(5).map(Text::quote).collect(Collectors.joining(", ")));
    }
    return found;
  }
}
