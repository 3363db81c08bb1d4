package io.github.coreshape.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.GridSearch;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import io.github.coreshape.tucker.TuckerFitter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Fits in the formats {@code tt}, {@code ht}, {@code best}, or on a tree in brackets. */
@Internal
@SuppressWarnings("try") // A progress line only has to exist.
public final class TreeFitter {
  private static final List<Solver> SOLVERS =
      List.of(Solver.AUTO, Solver.EXACT, Solver.GRID, Solver.BRUTE_FORCE);

  /** How many of the unbalanced trees get a thorough search after a first look at each. */
  private static final int FINALISTS = 3;

  /** Errors that are all rounding count as equal. */
  private static final Comparator<Fit> BY_ERROR =
      Comparator.comparingDouble(fit -> Math.max(fit.rre(), 10 * Spectrum.ROUNDING));

  private static final Comparator<Fit> BY_SIZE = Comparator.comparingLong(Fit::parameters);

  /** One question, as each kind of format answers it, and how answers compare. */
  private record Question(
      Supplier<Fit> ofTucker,
      Function<FormatFitter, Fit> ofTree,
      Predicate<TreeLayout> admits,
      Comparator<Fit> bestFirst) {}

  private TreeFitter() {}

  /** Refuses a format that is unknown, or a tree that does not suit a tensor of this order. */
  public static void checkFormat(String format, int order) {
    Formats.checked(format, order);
  }

  /** Returns the decomposition of least error found within a budget. */
  public static Fit within(Tensor x, String format, long budget, Solver solver, double epsilon) {
    String name = Formats.checked(format, x.order());
    if (!SOLVERS.contains(solver) && !name.equals(Fit.TUCKER)) {
      throw new BadInputException(
          "The solver %s serves only the format tucker: for %s take auto, exact, grid or"
              + " brute-force.",
          solver, name);
    }
    if (solver == Solver.GRID) {
      GridSearch.guarantee(epsilon);
    }
    // No format is cheaper than a train of rank 1.
    Formats.layout(name.equals(Formats.BEST) ? Formats.TRAIN : name, x.dims()).checkBudget(budget);
    return answer(
        x,
        name,
        new Question(
            () ->
                new TuckerFitter(x, RankLimits.none(), Hooi.standard(), budget)
                    .run(solver, epsilon, budget)
                    .fit(),
            fitter -> fitter.within(budget, solver, epsilon),
            layout -> layout.fits(layout.ones(), budget),
            BY_ERROR.thenComparing(BY_SIZE)));
  }

  /** Returns the smallest decomposition found whose RRE is at most {@code maxRre}. */
  public static Fit reaching(Tensor x, String format, double maxRre) {
    TuckerFitter.checkMaxRre(maxRre);
    return answer(
        x,
        Formats.checked(format, x.order()),
        new Question(
            () -> TuckerFitter.reaching(x, RankLimits.none(), Hooi.standard(), maxRre),
            fitter -> fitter.reaching(maxRre),
            layout -> true,
            BY_SIZE.thenComparing(BY_ERROR)));
  }

  /** Decomposes X at given ranks. The lower bound is for all ranks of that size. */
  public static Fit atShape(Tensor x, String format, Shape ranks) {
    String name = Formats.checked(format, x.order());
    Formats.layout(name, x.dims()).ranks(ranks);
    return answer(
        x,
        name,
        new Question(
            () -> TuckerFitter.atShape(x, RankLimits.none(), Hooi.standard(), ranks),
            fitter -> fitter.atShape(ranks),
            layout -> true,
            BY_ERROR));
  }

  private static Fit answer(Tensor x, String format, Question question) {
    long started = System.nanoTime();
    Fit fit;
    if (format.equals(Fit.TUCKER)) {
      fit = question.ofTucker.get();
    } else if (x.order() > 2 && format.lastIndexOf('(') == 0) {
      fit = onStar(question.ofTucker.get(), Tree.parse(format));
    } else {
      try (TreeSpectra spectra = new TreeSpectra(x);
          Progress progress = Progress.of("Fitting as " + format, 0)) {
        fit =
            format.equals(Formats.BEST)
                ? contest(spectra, question)
                : question.ofTree.apply(new FormatFitter(spectra, format, true));
      }
    }
    return fit.withSeconds((System.nanoTime() - started) / 1e9);
  }

  /** A star is a Tucker decomposition (Remark 5.2), so the Tucker search serves it. */
  private static Fit onStar(Fit fit, Tree star) {
    Tucker tucker = fit.tucker();
    TreeLayout layout = TreeLayout.of(star, fit.dims());
    Tensor[] nodes = new Tensor[star.root() + 1];
    Arrays.setAll(
        nodes, v -> v == star.root() ? tucker.core().permute(layout.modes(v)) : tucker.factor(v));
    return Fit.of(new Network(layout, nodes).published(), star.toString(), fit.solver(), fit.rre())
        .withLowerBound(fit.rreLowerBound().orElseThrow())
        .withLabels(fit.labels());
  }

  private static Fit contest(TreeSpectra spectra, Question question) {
    long[] dims = spectra.x.dims();
    Predicate<String> admitted = format -> question.admits.test(Formats.layout(format, dims));
    List<Fit> fits = new ArrayList<>();
    if (admitted.test(Fit.TUCKER)) {
      fits.add(question.ofTucker.get());
    }
    Function<String, Fit> thorough = f -> question.ofTree.apply(new FormatFitter(spectra, f, true));
    Stream.of(Formats.TRAIN, Formats.BALANCED).filter(admitted).map(thorough).forEach(fits::add);
    List<Fit> others =
        Formats.otherTrees(dims).stream()
            .filter(admitted)
            .map(format -> question.ofTree.apply(new FormatFitter(spectra, format, false)))
            .sorted(question.bestFirst)
            .toList();
    for (int place = 0; place < others.size(); place++) {
      Fit glance = others.get(place);
      Fit fit = place < FINALISTS ? thorough.apply(glance.format()) : glance;
      fits.add(question.bestFirst.compare(fit, glance) <= 0 ? fit : glance);
    }
    fits.sort(question.bestFirst);
    double bound =
        fits.stream().mapToDouble(fit -> fit.rreLowerBound().orElseThrow()).min().orElseThrow();
    return fits.get(0)
        .withCandidates(fits)
        .withNote(
            "Formats tried: %s. None of them can be below %s at this size."
                .formatted(Text.count(fits.size()), Text.lowerBound(bound)));
  }
}
