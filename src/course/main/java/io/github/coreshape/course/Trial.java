package io.github.coreshape.course;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.course.Verdict.Outcome;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.notebook.CellWatcher;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One case of a check: seeded inputs of some size, and what must hold of the answer on them. A
 * teacher gets other cases than the students saw by setting {@code CORESHAPE_SEED} to any text.
 */
final class Trial {
  private static final int CASES = 200;
  private static final int CASES_OF_ONE_SIZE = 40;
  private static final String EARLIER_VERSION =
      "\nA cell has failed to compile since you last defined a method. If it held your answer,"
          + " this verdict is on the version before it.";

  /** From the environment, which code in a notebook cannot set. */
  private static final long SEED = seedOf(System.getenv("CORESHAPE_SEED"));

  /** From 1 for the first cases to 5 for the last. */
  final int size;

  private final SplittableRandom random;
  private final StringBuilder shown = new StringBuilder("Not right yet.\n");

  private Trial(int number) {
    size = 1 + number / CASES_OF_ONE_SIZE;
    random = new SplittableRandom(SEED + number);
  }

  /** Scatters the seeds, so that the cases of "2" are not those of "1" moved on by one. */
  private static long seedOf(@Nullable String text) {
    return text == null || text.isEmpty() ? 0 : new SplittableRandom(text.hashCode()).nextLong();
  }

  /** Checks a function on many cases. */
  static Verdict many(Consumer<Trial> check) {
    return run(CASES, check, "Right, in all " + CASES + " cases.");
  }

  /** Checks an example that the student constructs. */
  static Verdict once(Consumer<Trial> check) {
    return run(1, check, "Right.");
  }

  private static Verdict run(int cases, Consumer<Trial> check, String praise) {
    for (int number = 0; number < cases; number++) {
      Progress.check();
      Trial trial = new Trial(number);
      try {
        check.accept(trial);
      } catch (Unanswered unanswered) {
        return verdict(Outcome.UNANSWERED, "Not answered yet.");
      } catch (CancellationException interrupted) {
        throw interrupted;
      } catch (AssertionError failure) {
        return verdict(Outcome.WRONG, trial.shown + failure.getMessage());
      } catch (RuntimeException | StackOverflowError thrown) {
        return verdict(
            Outcome.WRONG, trial.shown + "Your code fails. " + CellWatcher.explain(thrown));
      }
    }
    return verdict(Outcome.RIGHT, praise);
  }

  /** Under nbgrader a cell gets its points unless it throws, so there all but a right answer do. */
  private static Verdict verdict(Outcome outcome, String words) {
    String message = words + (CellWatcher.mayRunAnEarlierVersion() ? EARLIER_VERSION : "");
    if (outcome != Outcome.RIGHT && System.getenv("NBGRADER_EXECUTION") != null) {
      throw new AssertionError(message);
    }
    return new Verdict(outcome, message);
  }

  /** Notes an input, to be shown if the case fails. */
  <T> T given(String name, T value) {
    shown.append("  ").append(name).append(" = ").append(spell(value)).append('\n');
    return value;
  }

  /** Returns a number from {@code least} to {@code most}, both included. */
  int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  long[] numbers(int count, int least, int most) {
    return random.longs(count, least, most + 1L).toArray();
  }

  /** Returns whole numbers from 9 down to 1 that never rise. */
  double[] falling(int count) {
    return random.ints(count, 1, 10).sorted().mapToDouble(value -> 10 - value).toArray();
  }

  /** Returns one short falling list for each mode. */
  double[][] lists(int order) {
    return Columns.of(order, mode -> falling(between(2, 2 + size)));
  }

  /** Returns a matrix of the whole numbers 1 to 5. */
  double[][] matrix(long rows, long columns) {
    return matrix(rows, columns, 1, 5);
  }

  /** Returns the whole numbers 1 to 9, with NaN in about a third of the places. */
  double[] withGaps(int count) {
    return random.ints(count, -3, 10).mapToDouble(n -> n < 1 ? Double.NaN : n).toArray();
  }

  double[][] matrix(long rows, long columns, int least, int most) {
    return Columns.of(
        (int) rows, i -> random.ints(columns, least, most + 1).asDoubleStream().toArray());
  }

  /** Returns an array of order 3 of the whole numbers 1 to 5. */
  double[][][] cube(long[] dims) {
    return Stream.generate(() -> matrix(dims[1], dims[2]))
        .limit(dims[0])
        .toArray(double[][][]::new);
  }

  /** Returns a tensor with entries of many digits, so that no two singular values tie. */
  Tensor tensor(long[] dims) {
    return Tensor.of(random.doubles(Dims.size(dims), -1, 1).toArray(), dims);
  }

  /** Returns such a tensor, and notes its lengths as an input. */
  Tensor tensor(String name, long[] dims) {
    given(name, "a random " + Text.dims(dims) + " array");
    return tensor(dims);
  }

  /** Returns a packing problem whose budget pays for some shapes, and notes it as an input. */
  PackingProblem problem(int order) {
    double[][] sequences = lists(order);
    int least = 1 + IntStream.range(0, order).map(mode -> sequences[mode].length).sum();
    given("sequences", sequences);
    return PackingProblem.of(sequences, given("budget", between(least, (2 + size) * least)));
  }

  /** Fails the case unless something holds. Each {@code %s} of the reason shows a value. */
  @SuppressWarnings("AnnotateFormatMethod")
  void require(boolean holds, String otherwise, Object... values) {
    if (!holds) {
      Stream<String> words =
          Stream.of(values).map(v -> v instanceof Double d ? Text.number(d) : spell(v));
      throw new AssertionError(
          values.length == 0 ? otherwise : otherwise.formatted(words.toArray()));
    }
  }

  void expect(Object right, Object answer) {
    expect("Your answer", right, answer);
  }

  /** Compares something about the answer, where more than one answer is right. */
  void expect(String what, Object right, Object found) {
    require(same(right, found), "%s is %s, but it should be %s.", what, spell(found), spell(right));
  }

  /** Doubles, also in arrays, may differ by rounding. */
  private static boolean same(Object right, @Nullable Object answer) {
    if (right instanceof Number a && answer instanceof Number b) {
      double rounding = a instanceof Double ? 1e-9 * Math.max(1, Math.abs(a.doubleValue())) : 0;
      return Math.abs(a.doubleValue() - b.doubleValue()) <= rounding;
    } else if (answer != null && right.getClass().isArray()) {
      return Array.getLength(right) == Array.getLength(answer)
          && IntStream.range(0, Array.getLength(right))
              .allMatch(i -> same(Array.get(right, i), Array.get(answer, i)));
    }
    return right.equals(answer);
  }

  static String spell(Object value) {
    String inBrackets = Arrays.deepToString(new Object[] {value});
    return inBrackets.substring(1, inBrackets.length() - 1);
  }
}
