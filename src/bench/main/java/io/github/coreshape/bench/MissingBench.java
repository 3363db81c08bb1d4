package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.ratio;
import static io.github.coreshape.bench.Bench.row;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Hides entries of real tensors, and measures the error on them. */
final class MissingBench {
  private static final long SEED = 2026;
  private static final String CORNER = "Indian Pines corner";

  private enum Pattern {
    HALF("50% at random"),
    MOST("90% at random"),
    NEARLY_ALL("95% at random"),
    FIBERS("30% of the last mode's fibers"),
    BLOCKS("20% in blocks");

    final String words;

    Pattern(String words) {
      this.words = words;
    }
  }

  private record Hidden(Plain truth, Tensor gappy) {
    Fitter fitter() {
      return CoreShape.on(gappy).missing(Missing.IMPUTE);
    }

    double rre(Fit fit) {
      double[] given = gappy.toArray();
      double[] guesses = fit.reconstruct().toArray();
      int[] gaps = IntStream.range(0, given.length).filter(i -> Double.isNaN(given[i])).toArray();
      return Arrays.stream(gaps).mapToDouble(i -> Math.pow(guesses[i] - truth.values[i], 2)).sum()
          / Arrays.stream(gaps).mapToDouble(i -> Math.pow(truth.values[i], 2)).sum();
    }
  }

  private MissingBench() {}

  /** The error and the time beside TensorLy's masked Tucker decomposition at our shape. */
  static void besideTensorLy() throws IOException {
    table(
        "Missing values, beside TensorLy",
        "tensor",
        "hidden",
        "budget",
        "shape",
        "our RRE",
        "peer RRE",
        "our s",
        "at the shape",
        "peer s");
    beside(CORNER, Pattern.HALF, 8_400);
    beside(CORNER, Pattern.HALF, 22_000);
    beside(CORNER, Pattern.MOST, 8_400);
    beside("covid", Pattern.HALF, 12_000);
    beside("kinetic", Pattern.MOST, 2_000);
    besideACompleteFit();
  }

  private static void besideACompleteFit() {
    Hidden x = hide(load("indian-pines"), Pattern.HALF, new Random(SEED));
    Fit fit = best(() -> x.fitter().fit(Budget.of(100_000)));
    Tensor pines = Samples.indianPines();
    double whole = best(() -> CoreShape.fit(pines, Budget.of(100_000))).seconds();
    System.out.printf(
        "%nIndian Pines takes %s s, and with half hidden %s s (%s), for an RRE of %s on those.%n",
        seconds(whole),
        seconds(fit.seconds()),
        ratio(fit.seconds() / whole),
        Text.number(x.rre(fit)));
  }

  private static void beside(String name, Pattern pattern, long budget) throws IOException {
    Hidden x = hide(load(name), pattern, new Random(SEED));
    Fit fit = best(() -> x.fitter().fit(Budget.of(budget)));
    Path folder = Files.createDirectories(Bench.ROOT.resolve("target/bench"));
    TensorFiles.write(x.truth.tensor(), folder.resolve("truth.npy"));
    TensorFiles.write(x.gappy, folder.resolve("gappy.npy"));
    JsonNode peer =
        new ObjectMapper()
            .readTree(
                Bench.output(
                    System.getProperty("coreshape.python"),
                    Bench.ROOT.resolve("src/bench/main/python/masked_tucker.py"),
                    folder.resolve("truth.npy"),
                    folder.resolve("gappy.npy"),
                    fit.shape()));
    row(
        name,
        pattern.words,
        Text.count(budget),
        fit.shape(),
        Text.number(x.rre(fit)),
        Text.number(peer.get("rre").asDouble()),
        seconds(fit.seconds()),
        seconds(best(() -> x.fitter().fit(fit.shape())).seconds()),
        seconds(peer.get("seconds").asDouble()));
  }

  /** Returns the quickest of 6 runs, or of fewer once they have taken 3 s. */
  private static Fit best(Supplier<Fit> task) {
    Fit best = task.get();
    double total = best.seconds();
    for (int run = 1; run < 6 && total < 3; run++) {
      Fit fit = task.get();
      total += fit.seconds();
      best = fit.seconds() < best.seconds() ? fit : best;
    }
    return best;
  }

  /** How good the guesses and their estimate are, as the budget grows. Nothing is timed. */
  static void guesses() {
    double worst = 0;
    for (int draw = 0; draw < 20; draw++) {
      Random random = new Random(SEED + draw);
      Plain truth = Plain.ofRank(random, new long[] {30, 40, 20}, 3, 5, 4);
      Hidden x = hide(truth, Pattern.NEARLY_ALL, random);
      worst = Math.max(worst, x.rre(x.fitter().fit(Shape.of(3, 5, 4))));
    }
    System.out.println("\nExact rank 3x5x4, 95% hidden, worst of 20 draws: " + Text.number(worst));
    table(
        "The error on hidden entries",
        "tensor",
        "hidden",
        "budgets",
        "RRE at each",
        "estimate over truth");
    List<Pattern> patterns = List.of(Pattern.HALF, Pattern.MOST, Pattern.FIBERS, Pattern.BLOCKS);
    patterns.forEach(pattern -> budgets("covid", pattern, 1_500, 5_000, 15_000));
    patterns.forEach(pattern -> budgets(CORNER, pattern, 2_000, 8_000, 32_000));
    patterns.forEach(pattern -> budgets("kinetic", pattern, 500, 2_000, 8_000));
    patterns.forEach(pattern -> budgets("fmri", pattern, 2_000, 8_000, 32_000));
  }

  private static void budgets(String name, Pattern pattern, long... budgets) {
    Hidden x = hide(load(name), pattern, new Random(SEED + 1));
    List<String> errors = new ArrayList<>();
    DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
    for (long budget : budgets) {
      Fit fit = x.fitter().fit(Budget.of(budget));
      double rre = x.rre(fit);
      errors.add(Text.number(rre));
      ratios.accept(fit.validationRre().orElseThrow() / rre);
    }
    row(
        name,
        pattern.words,
        String.join(" / ", Arrays.stream(budgets).mapToObj(Text::count).toList()),
        String.join(" / ", errors),
        String.format(Locale.ROOT, "%.2f to %.2f", ratios.getMin(), ratios.getMax()));
  }

  private static Plain load(String name) {
    if (name.equals(CORNER)) {
      Plain pines = Plain.of(Samples.indianPines());
      return Plain.of(new long[] {60, 60, 50}, at -> pines.get(at[0], at[1], 4 * at[2]));
    }
    return Plain.of(Samples.named(name));
  }

  /** A block is a tenth of each of the first two modes, and all of the others. */
  private static Hidden hide(Plain truth, Pattern pattern, Random random) {
    double[] values = truth.values.clone();
    long[] dims = truth.dims;
    if (pattern == Pattern.BLOCKS) {
      int run = (int) (values.length / dims[0] / dims[1]);
      int height = (int) (dims[0] + 9) / 10;
      int width = (int) (dims[1] + 9) / 10;
      while (Arrays.stream(values).filter(Double::isNaN).count() < 0.2 * values.length) {
        int top = random.nextInt((int) dims[0] - height + 1);
        int left = random.nextInt((int) dims[1] - width + 1);
        for (int row = top; row < top + height; row++) {
          int start = (row * (int) dims[1] + left) * run;
          Arrays.fill(values, start, start + width * run, Double.NaN);
        }
      }
    } else {
      int run = pattern == Pattern.FIBERS ? (int) dims[dims.length - 1] : 1;
      double share =
          switch (pattern) {
            case HALF -> 0.5;
            case MOST -> 0.9;
            case NEARLY_ALL -> 0.95;
            default -> 0.3;
          };
      for (int start = 0; start < values.length; start += run) {
        if (random.nextDouble() < share) {
          Arrays.fill(values, start, start + run, Double.NaN);
        }
      }
    }
    return new Hidden(truth, Tensor.of(values, dims));
  }
}
