package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.many.Allocation;
import io.github.coreshape.io.reader.NamedTensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.saved.Globs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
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

  /** What the options say, once they are applied in turn. */
  static final class Settings {
    final List<String> patterns = new ArrayList<>();
    final List<Map.Entry<String, Double>> weights = new ArrayList<>();
    final Set<Integer> whole = new HashSet<>();
    boolean keepsOutliers;
  }

  private final Supplier<NamedTensors> source;
  private final @Nullable Path file;
  private final Consumer<Settings> options;

  ManyFitter(Supplier<NamedTensors> source, @Nullable Path file, Consumer<Settings> options) {
    this.source = source;
    this.file = file;
    this.options = options;
  }

  private ManyFitter and(Consumer<Settings> option) {
    return new ManyFitter(source, file, options.andThen(option));
  }

  /**
   * Takes only the tensors whose names match. May be repeated, to take more. By default all real
   * arrays of two or more modes are taken.
   */
  public ManyFitter match(String pattern) {
    return and(settings -> settings.patterns.add(pattern));
  }

  /** Counts these tensors' RREs so many times in the mean, and not once. The last match holds. */
  public ManyFitter weight(String pattern, double weight) {
    if (!(weight >= 1 / MOST_WEIGHT && weight <= MOST_WEIGHT)) {
      throw new BadInputException(
          "The weight %s of %s is out of range: take one from 1e-12 to 1e12.",
          weight, Text.quote(pattern));
    }
    return and(settings -> settings.weights.add(Map.entry(pattern, weight)));
  }

  /** Gives this mode no factor, in each tensor that has it. May be repeated. */
  public ManyFitter whole(int mode) {
    return and(settings -> settings.whole.add(mode));
  }

  /** Fits values that look like fill values as data, and does not ask about them. */
  public ManyFitter keepOutliers() {
    return and(settings -> settings.keepsOutliers = true);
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
    return run(allocation -> allocation.reaching(new Goal.Reaching(meanRre)));
  }

  private Fits run(Function<Allocation, Allocation.Answer> goal) {
    try (NamedTensors tensors = source.get()) {
      Allocation.Answer found = goal.apply(allocation(tensors));
      return new Fits(found.shares(), found.lowerBound(), found.notes(), file);
    }
  }

  private Allocation allocation(NamedTensors tensors) {
    Settings settings = new Settings();
    options.accept(settings);
    Map<String, long[]> all = new LinkedHashMap<>(tensors.dims());
    // MATLAB's numbers and vectors have two modes too.
    all.values().removeIf(dims -> Arrays.stream(dims).filter(dim -> dim > 1).count() < 2);
    all.values().removeIf(dims -> Arrays.stream(dims).anyMatch(dim -> dim == 0));
    if (all.isEmpty()) {
      throw new BadInputException(
          "%s holds no real array of two or more modes: give matrices or tensors.",
          file == null ? "The map" : file);
    } else if (!settings.patterns.isEmpty()) {
      all.keySet().retainAll(Globs.matching(settings.patterns, all.keySet()));
    }
    Map<String, Double> weights = new LinkedHashMap<>();
    all.keySet().forEach(name -> weights.put(name, 1.0));
    for (Map.Entry<String, Double> weight : settings.weights) {
      Globs.matching(List.of(weight.getKey()), all.keySet())
          .forEach(name -> weights.put(name, weight.getValue()));
    }
    int order = all.values().stream().mapToInt(dims -> dims.length).max().orElseThrow();
    for (int mode : settings.whole) {
      if (mode < 0 || mode >= order) {
        throw new BadInputException(
            "No chosen tensor has a mode %d to keep whole: take one from 0 to %d.",
            mode, order - 1);
      }
    }
    return new Allocation(tensors, weights, settings.whole, settings.keepsOutliers);
  }
}
