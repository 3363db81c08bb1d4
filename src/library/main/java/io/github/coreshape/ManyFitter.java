package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.io.reader.NamedTensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.result.Shares;
import io.github.coreshape.saved.Globs;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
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

  private record Weight(String pattern, double value) {}

  private final Supplier<NamedTensors> source;
  private final @Nullable Path file;
  private final List<String> patterns;
  private final List<Weight> weights;
  private final List<Integer> whole;
  private final boolean keepsOutliers;

  ManyFitter(Supplier<NamedTensors> source, @Nullable Path file) {
    this(source, file, List.of(), List.of(), List.of(), false);
  }

  private ManyFitter(
      Supplier<NamedTensors> source,
      @Nullable Path file,
      List<String> patterns,
      List<Weight> weights,
      List<Integer> whole,
      boolean keepsOutliers) {
    this.source = source;
    this.file = file;
    this.patterns = patterns;
    this.weights = weights;
    this.whole = whole;
    this.keepsOutliers = keepsOutliers;
  }

  /**
   * Takes only the tensors whose names match. May be repeated, to take more. By default all real
   * arrays of two or more modes are taken.
   */
  public ManyFitter match(String pattern) {
    return new ManyFitter(source, file, and(patterns, pattern), weights, whole, keepsOutliers);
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
    List<Weight> more = and(weights, new Weight(pattern, weight));
    return new ManyFitter(source, file, patterns, more, whole, keepsOutliers);
  }

  /** Gives this mode no factor, in each tensor that has it. May be repeated. */
  public ManyFitter whole(int mode) {
    return new ManyFitter(source, file, patterns, weights, and(whole, mode), keepsOutliers);
  }

  private static <T> List<T> and(List<T> earlier, T last) {
    return Stream.concat(earlier.stream(), Stream.of(last)).toList();
  }

  /** Fits values that look like fill values as data, and does not ask about them. */
  public ManyFitter keepOutliers() {
    return new ManyFitter(source, file, patterns, weights, whole, true);
  }

  /**
   * Returns the fits of least mean RRE found within a budget for all the chosen tensors. None has
   * over 1.5 times the RRE that equal shares give it, unless its weight is below the mean.
   */
  public Fits fit(Budget budget) {
    return run(allocation -> allocation.within(budget));
  }

  /** Returns the fits with the fewest numbers found that reach a mean RRE, under the same caps. */
  public Fits fitMaxRre(double meanRre) {
    Goal.Reaching goal = new Goal.Reaching(meanRre);
    return run(allocation -> allocation.reaching(goal.maxRre()));
  }

  private Fits run(Function<Allocation, Shares> goal) {
    try (NamedTensors tensors = source.get()) {
      return new Fits(goal.apply(allocation(tensors)), file);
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
    if (!patterns.isEmpty()) {
      all.keySet().retainAll(Globs.matching(patterns, all.keySet()));
    }
    Map<String, Double> chosen = new LinkedHashMap<>();
    all.keySet().forEach(name -> chosen.put(name, 1.0));
    for (Weight weight : weights) {
      Globs.matching(List.of(weight.pattern), all.keySet())
          .forEach(name -> chosen.put(name, weight.value));
    }
    double sum = chosen.values().stream().mapToDouble(weight -> weight).sum();
    chosen.replaceAll((name, weight) -> weight / sum);

    int order = all.values().stream().mapToInt(dims -> dims.length).max().orElseThrow();
    for (int mode : whole) {
      if (mode < 0 || mode >= order) {
        throw new BadInputException(
            "No chosen tensor has a mode %d to keep whole: take one from 0 to %d.",
            mode, order - 1);
      }
    }
    return new Allocation(tensors, chosen, Set.copyOf(whole), keepsOutliers);
  }
}
