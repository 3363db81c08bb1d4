package io.github.coreshape.fit.missing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.fit.missing.HoldOut.Fold;
import io.github.coreshape.tensor.Plain;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class HoldOutTest {
  private static final long[] DIMS = {40, 30, 6};
  private static final int[] STRIDES = {180, 6, 1};

  private static Observed without(Predicate<long[]> isGap) {
    return Observed.of(Plain.of(DIMS, at -> isGap.test(at) ? Double.NaN : 1).tensor());
  }

  private static BitSet held(Fold fold) {
    BitSet held = new BitSet();
    fold.held().keySet().forEach(entries -> Arrays.stream(entries.positions).forEach(held::set));
    return held;
  }

  /** Returns the share of the held-back entries whose next neighbour is held back too. */
  private static double followed(BitSet held, int mode) {
    return held.stream().filter(at -> held.get(at + STRIDES[mode])).count()
        / (double) held.cardinality();
  }

  @Property(seed = "1", tries = 12)
  void missingFibersAreCopiedWhole(@ForAll long seed, @ForAll @IntRange(max = 2) int mode) {
    Random random = new Random(seed);
    double share = 0.1 + 0.5 * random.nextDouble();
    Plain draws = Plain.of(DIMS, at -> random.nextDouble());
    Observed all =
        without(
            at -> {
              long[] start = at.clone();
              start[mode] = 0;
              return draws.get(start) < share;
            });
    for (Fold fold : new HoldOut(all).folds) {
      BitSet held = held(fold);
      assertTrue(held.cardinality() > all.count() / 30 && held.cardinality() < all.count() / 4);
      assertTrue(Arrays.stream(fold.fitted().positions).noneMatch(held::get));
      assertTrue(
          held.stream()
              .allMatch(
                  at -> held.get(at - at / STRIDES[mode] % (int) DIMS[mode] * STRIDES[mode])));
      assertEquals(0, held.cardinality() % DIMS[mode]);
    }
  }

  @Test
  void loneGapsGiveLoneEntriesEvenBesideAnEmptySlice() {
    Random random = new Random(1);
    Observed all = without(at -> at[0] == 7 || random.nextDouble() < 0.7);
    Fold fold = new HoldOut(all).folds.get(0);
    assertEquals(all.count(), fold.fitted().count() + held(fold).cardinality());
    assertEquals(0.1, held(fold).cardinality() / (double) all.count(), 0.01);
    for (int mode = 0; mode < DIMS.length; mode++) {
      assertTrue(followed(held(fold), mode) < 0.1);
    }
  }

  @Test
  void aBlockAmongLoneGapsIsCopiedInSeveralFolds() {
    Random random = new Random(1);
    HoldOut holdOut =
        new HoldOut(
            without(at -> (at[0] / 10 == 1 && at[1] / 10 == 2) || random.nextInt(200) == 0));
    List<Fold> folds = holdOut.folds;
    assertTrue(folds.size() > 3 && holdOut.pieces() < 20);
    for (int mode = 0; mode < DIMS.length; mode++) {
      int along = mode;
      assertTrue(
          folds.stream().mapToDouble(fold -> followed(held(fold), along)).average().orElseThrow()
              > 0.7);
    }
    BitSet never = new BitSet();
    Arrays.stream(holdOut.neverHeld().positions).forEach(never::set);
    assertTrue(!never.isEmpty() && folds.stream().noneMatch(fold -> held(fold).intersects(never)));
  }
}
