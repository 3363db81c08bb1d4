package io.github.coreshape.linalg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The sizes are those at which products are cut up on AVX-512. */
class BlasTest {
  /** Returns whole numbers, whose sums are exact, as a view with a margin in either layout. */
  private static Matrix filled(Random random, int rows, int columns) {
    int margin = random.nextBoolean() || rows + columns > 3_000 ? 0 : random.nextInt(300);
    Matrix m =
        random.nextBoolean()
            ? Matrix.zeros(rows + margin, columns).rows(margin, rows)
            : Matrix.zeros(columns + margin, rows).transposed().columns(margin, columns);
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        m.set(i, j, random.nextInt(-9, 10));
      }
    }
    return m;
  }

  private static double entry(Matrix a, Matrix b, int row, int column) {
    return IntStream.range(0, a.columns()).mapToDouble(k -> a.get(row, k) * b.get(k, column)).sum();
  }

  @Property(seed = "1", tries = 150)
  void aProductIsTheSumOfItsTerms(@ForAll long seed) {
    Random random = new Random(seed);
    int least = random.nextInt(1, random.nextBoolean() ? 12 : 100);
    int middle = random.nextInt(1, 8 * least);
    int most = Math.min(60_000, random.nextInt(500_000, 6_000_000) / least / middle);
    List<Integer> sides = Arrays.asList(least, middle, most);
    Collections.shuffle(sides, random);
    try (Matrix a = filled(random, sides.get(0), sides.get(1));
        Matrix b = filled(random, sides.get(1), sides.get(2));
        Matrix c = filled(new Random(seed), sides.get(0), sides.get(2));
        Matrix before = filled(new Random(seed), sides.get(0), sides.get(2))) {
      int keep = random.nextInt(2);
      Blas.multiply(a, b, keep, c);
      for (int step = 0; step < Math.max(c.rows(), c.columns()); step += 1 + step / 200) {
        int i = step % c.rows();
        int j = step % c.columns();
        assertEquals(entry(a, b, i, j) + keep * before.get(i, j), c.get(i, j), 0);
      }
    }
  }

  @Property(seed = "2", tries = 40)
  void soIsAGramMatrix(@ForAll long seed) {
    Random random = new Random(seed);
    try (Matrix a =
            filled(
                random,
                random.nextInt(1, random.nextBoolean() ? 100 : 280),
                random.nextInt(1, 700));
        Matrix gram = Matrix.zeros(a.rows(), a.rows())) {
      Blas.addGram(a, gram);
      for (int i = 0; i < a.rows(); i++) {
        for (int j : new int[] {0, random.nextInt(i + 1), i}) {
          assertEquals(entry(a, a.transposed(), i, j), gram.get(i, j), 0);
        }
      }
    }
  }

  @Test
  void theWorkspaceOfLapackCountsAgainstTheLimitAndMustFitItsIntegers() {
    try (Matrix gram = Matrix.zeros(1000, 1000)) {
      Block.freeUnreachable();
      Ledger.setLimit(Ledger.used() + 12_000_000); // The vectors take 8 MB, and the workspace 16.
      assertTrue(
          assertThrows(BadInputException.class, () -> Lapack.eigen(gram, 1000))
              .getMessage()
              .contains("eigenproblem"));
      Matrix vast = new Matrix(gram.block(), 0, 32_767, 32_767, 32_767, true);
      assertTrue(
          assertThrows(BadInputException.class, () -> Lapack.eigen(vast, 32_767))
              .getMessage()
              .contains("too large for LAPACK"));
    } finally {
      Ledger.setLimit(0);
    }
  }
}
