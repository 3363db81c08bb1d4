package io.github.coreshape.fit.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.cp.CpFormat;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeParser;
import io.github.coreshape.network.TreeSpectra;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The format {@code best}: Tucker, CP, the train and many trees compete for one goal.
 *
 * @param triesCp false while imputing, whose descent takes only networks
 */
public record BestFormat(Options options, boolean triesCp) implements Format {
  /** Up to this order all binary trees compete: 3, 15 and 105 of them at orders 3, 4 and 5. */
  private static final int ALL_TREES_UP_TO = 5;

  /** How many of the unbalanced trees get a thorough search after a first look at each. */
  private static final int FINALISTS = 3;

  @Override
  public Format with(Options other) {
    return new BestFormat(other, false);
  }

  @Override
  public Result fit(Tensor x, Goal goal) {
    if (goal instanceof Goal.AtShape) {
      throw new BadInputException(
          "The format best has no ranks of its own: name tucker, cp, tt, ht or a tree, or give a budget.");
    } else if (goal instanceof Goal.AboveNoise) {
      throw new BadInputException(
          "The format best compares fits at one size or error: give --budget or --max-rre without --denoise, or name tucker, cp, tt, ht or a tree.");
    }
    goal.budget().ifPresent(TreeLayout.train(x.dims())::checkBudget); // No format is cheaper.
    List<Result> fits = contest(new TreeSpectra(x), goal);
    if (triesCp) {
      new CpFormat(options.with(Solver.AUTO)).against(fits.get(0), x, goal).ifPresent(fits::add);
      fits.sort(goal.bestFirst());
    }
    String note = "Formats tried: " + Text.count(fits.size()) + ".";
    if (options.bound()) {
      double bound =
          fits.stream().mapToDouble(fit -> fit.bound().rre().orElse(0)).min().orElseThrow();
      note +=
          " On the tensor that was fitted, none of them can be below "
              + Text.lowerBound(bound)
              + " at this size.";
    }
    return fits.get(0).withCandidates(fits).withNote(note);
  }

  private List<Result> contest(TreeSpectra spectra, Goal goal) {
    long[] dims = spectra.x.dims();
    List<Result> fits = new ArrayList<>();
    ShapeSpace space = new ShapeSpace(dims, options.limits());
    if (goal.allows(space.cost(space.smallest()))) {
      fits.add(new TuckerFormat(options).fit(spectra.x, goal));
    }
    Function<String, TreeFormat> format = name -> TreeFormat.named(name, dims, options);
    Predicate<TreeFormat> admitted = f -> goal.allows(f.layout().cost(f.layout().smallest()));
    Function<TreeFormat, Result> thorough = f -> goal.pursue(new TreeSearch(spectra, f, true));
    Stream.of(TreeLayout.TRAIN, TreeLayout.BALANCED)
        .map(format)
        .filter(admitted)
        .map(thorough)
        .forEach(fits::add);
    List<Result> others =
        otherTrees(dims).stream()
            .map(format)
            .filter(admitted)
            .map(f -> goal.pursue(new TreeSearch(spectra, f, false)))
            .sorted(goal.bestFirst())
            .toList();
    for (int place = 0; place < others.size(); place++) {
      Result glance = others.get(place);
      Result fit = place < FINALISTS ? thorough.apply(format.apply(glance.format())) : glance;
      fits.add(goal.bestFirst().compare(fit, glance) <= 0 ? fit : glance);
    }
    fits.sort(goal.bestFirst());
    return fits;
  }

  /** Returns the hierarchical trees besides the balanced one. */
  public static List<String> otherTrees(long[] dims) {
    int order = dims.length;
    if (order < 3) {
      return List.of();
    }
    List<Integer> modes = IntStream.range(0, order).boxed().toList();
    Stream<String> trees =
        order <= ALL_TREES_UP_TO
            ? binaryTrees(modes).stream()
            : Stream.concat(
                modes.stream().map(String::valueOf).reduce("(%s,%s)"::formatted).stream(),
                Stream.<Comparator<Integer>>of(
                        Comparator.comparingInt(mode -> (mode + order - 1) % order),
                        Comparator.comparingInt(mode -> mode % 2),
                        Comparator.comparingInt(mode -> mode % ((order + 1) / 2)),
                        Comparator.comparingLong(mode -> dims[mode]))
                    .map(by -> TreeParser.halves(modes.stream().sorted(by).toList())));
    return trees.distinct().filter(tree -> !tree.equals(TreeParser.halves(modes))).toList();
  }

  /** Spells each binary tree once: the first mode always goes left. */
  private static List<String> binaryTrees(List<Integer> modes) {
    if (modes.size() == 1) {
      return List.of(modes.get(0).toString());
    }
    List<String> trees = new ArrayList<>();
    for (int goRight = 2; goRight < 1 << modes.size(); goRight += 2) {
      List<Integer> left = new ArrayList<>();
      List<Integer> right = new ArrayList<>();
      for (int i = 0; i < modes.size(); i++) {
        ((goRight >> i & 1) == 0 ? left : right).add(modes.get(i));
      }
      for (String first : binaryTrees(left)) {
        binaryTrees(right).forEach(second -> trees.add("(" + first + "," + second + ")"));
      }
    }
    return trees;
  }
}
