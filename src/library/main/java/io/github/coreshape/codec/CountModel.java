package io.github.coreshape.codec;

import io.github.coreshape.io.file.Flaw;
import java.util.Arrays;

/**
 * The chances of a count, given the level that was predicted for it and its quantiser. They start
 * from a formula, which is what a small file lives on, and then follow what was coded.
 *
 * <p>A count loses as many low bits as its level calls noise. The rest is coded in unary, and what
 * is left after {@link #RUNGS} decisions in Elias's gamma code. Saved files depend on the constants
 * here, which docs/compact-format.md defines.
 */
final class CountModel {
  /** No decision is coded as rarer than this many parts of {@link BitCoder#CERTAIN}. */
  static final int RAREST = 16;

  /** Nearly all counts are below this once their noise is off, so only these learn chances. */
  private static final int RUNGS = 12;

  /** Levels from here on differ only in noise, so they share the chances of the last four. */
  private static final int CONTEXTS = 48;

  /** Each octave above this level makes one more low bit of a count as good as random. */
  private static final int NOISY_LEVEL = 40;

  /** A chance is held with so many more bits, or a slow rate could not move it. */
  private static final int FINE_BITS = 12;

  /** A chance moves by about one over its age, so the formula counts as so many decisions. */
  private static final int FIRST_AGE = 16;

  /** It ages no further, so that it can follow an array whose numbers change. */
  private static final int LAST_AGE = 512;

  /** No count reaches 2 to this power. */
  private static final int COUNT_BITS = 60;

  private final int[] chances = new int[2 * CONTEXTS * RUNGS];
  private final int[] ages = new int[chances.length];
  private final float[] prices = new float[2 * CONTEXTS * (RUNGS + 1)];

  CountModel(CodingPrior prior) {
    Arrays.fill(ages, FIRST_AGE);
    for (int at = 0; at < chances.length; at++) {
      int context = at / RUNGS / 2;
      int mean = ((9 + 2 * (context % 4)) << (context / 4)) >> (3 + noise(context));
      chances[at] = prior.firstChance(mean, at / RUNGS % 2, at % RUNGS) << FINE_BITS;
    }
  }

  private static int noise(int level) {
    return Math.max(0, (level - NOISY_LEVEL) >> 2);
  }

  private static int ladder(int level, int quantiser) {
    return 2 * (level - 4 * Math.max(0, noise(level) - 1)) + quantiser;
  }

  private int chance(int at) {
    return Math.max(RAREST, Math.min(BitCoder.CERTAIN - RAREST, chances[at] >> FINE_BITS));
  }

  /** Writes the given count, or reads one, and returns it. */
  long code(BitCoder bits, int level, int quantiser, long given) {
    int noise = noise(level);
    int first = RUNGS * ladder(level, quantiser);
    long high = 0;
    while (high < RUNGS && decide(bits, first + (int) high, given >> noise > high)) {
      high++;
    }
    if (high == RUNGS) {
      long rest = (given >> noise) - RUNGS + 1;
      int length = 0;
      while (bits.bit(rest >> length > 1, BitCoder.CERTAIN / 2)) {
        Flaw.unless(++length + noise < COUNT_BITS, "it holds a number that is too large");
      }
      high += (1L << length) + bits.evenBits(rest, length) - 1;
    }
    return (high << noise) + bits.evenBits(given, noise);
  }

  private boolean decide(BitCoder bits, int at, boolean given) {
    boolean bit = bits.bit(given, chance(at));
    int target = bit ? BitCoder.CERTAIN << FINE_BITS : 0;
    chances[at] += (target - chances[at]) >> (31 - Integer.numberOfLeadingZeros(ages[at]));
    ages[at] = Math.min(ages[at] + 1, LAST_AGE);
    return bit;
  }

  /** Sets the prices to what each count would cost now. */
  void reprice() {
    for (int ladder = 0; ladder < 2 * CONTEXTS; ladder++) {
      double climbed = 0;
      for (int rung = 0; rung < RUNGS; rung++) {
        int chance = chance(ladder * RUNGS + rung);
        prices[ladder * (RUNGS + 1) + rung] =
            (float) (climbed + 16 - log2(BitCoder.CERTAIN - chance) + Math.min(rung, 1));
        climbed += 16 - log2(chance);
      }
      prices[ladder * (RUNGS + 1) + RUNGS] = (float) climbed + 2;
    }
  }

  /** Returns log₂ x to within 0.01. Only the search uses it, and never the format. */
  private static double log2(double x) {
    double linear = Double.doubleToRawLongBits(x) * 0x1p-52 - 1023;
    double fraction = linear - Math.getExponent(x);
    return linear + 0.346 * fraction * (1 - fraction);
  }

  /** Returns the bits that a count and its sign took when the prices were last set. */
  float price(int level, int quantiser, long count) {
    int noise = noise(level);
    int first = (RUNGS + 1) * ladder(level, quantiser);
    long high = count >> noise;
    return high < RUNGS
        ? prices[first + (int) high] + noise + (high == 0 && count > 0 ? 1 : 0)
        : prices[first + RUNGS] + noise + 2 * (63 - Long.numberOfLeadingZeros(high - RUNGS + 1));
  }
}
