package io.github.coreshape.codec;

import java.util.Arrays;

/**
 * Predicts the magnitude of each entry of an array from the entries before it, in integers alone.
 *
 * <p>The array goes by in rows. Each mode but the last keeps a running mean of the magnitudes along
 * it. Their blend, smoothed along the row, is the row's outline, and the outline is scaled by how
 * the row has compared with it so far. A level is a quarter of an octave of the result. Saved files
 * depend on the constants here, which docs/compact-format.md defines.
 */
final class MagnitudePredictor {
  /** Magnitudes are held with this many bits after the point. */
  private static final int FINE_BITS = 12;

  /** Larger magnitudes count as this one, so that no product overflows. */
  private static final long LARGEST = 1L << 42;

  /** Added to every prediction, and the prediction of level 0. */
  private static final long FLOOR = 16;

  /** A mode's running mean gains weight with each row that it has seen, up to so many. */
  private static final int MOST_WEIGHT = 4;

  /** The 256ths of an outline that come from its own place, as its neighbours are less noisy. */
  private static final int OWN_SHARE = 88;

  /** In 256ths. A running mean still forgets at this rate, since magnitudes fall along a mode. */
  private static final int LEAST_RATE = 16;

  /** The rate, in 256ths, at which a running mean takes in its item number i. */
  private static final int[] RATES = new int[256];

  static {
    Arrays.setAll(RATES, i -> Math.max(LEAST_RATE, 768 / (3 + i)));
  }

  private final CodingPrior prior;
  private final int[] lengths;
  private final int[] index;
  private final long[][] means;
  private final int[] offsets;
  private final long[] blend;
  private final long[] outline;
  private final long lead;
  private int width;
  private boolean first = true;
  private long seen;
  private long expected;

  /** Starts an array of these lengths whose first entry is thought to be about {@code lead}. */
  MagnitudePredictor(CodingPrior prior, long[] dims, long lead) {
    this.prior = prior;
    this.lead = fine(lead);
    width = (int) dims[dims.length - 1];
    lengths =
        Arrays.stream(dims, 0, dims.length - 1).filter(n -> n > 1).mapToInt(n -> (int) n).toArray();
    index = new int[lengths.length];
    offsets = new int[lengths.length];
    means = new long[lengths.length][];
    long size = width;
    for (int mode = lengths.length - 1; mode >= 0; size *= lengths[mode--]) {
      means[mode] = new long[Math.toIntExact(size)];
    }
    blend = new long[width];
    outline = new long[width];
  }

  private static long fine(long value) {
    return Math.min(Math.abs(value), LARGEST) << FINE_BITS;
  }

  private static int rate(int item) {
    return RATES[Math.min(item, RATES.length - 1)];
  }

  /** Returns about 16 log₂ x, for x ≥ 16: the place of its top bit, and the next four bits. */
  private static int log(long x) {
    int shift = 59 - Long.numberOfLeadingZeros(x);
    return 16 * (shift + 3) + (int) (x >> shift);
  }

  /** Returns the length of a row. */
  int width() {
    return width;
  }

  /** Works out the outline of the next row. */
  void startRow() {
    int total = 0;
    for (int at : index) {
      total += Math.min(at, MOST_WEIGHT);
    }
    first = total == 0;
    if (first) {
      return;
    }
    Arrays.fill(blend, 0, width, 0);
    for (int mode = 0; mode < index.length; mode++) {
      long share = 256L * Math.min(index[mode], MOST_WEIGHT) / total;
      long[] mean = means[mode];
      int offset = offsets[mode];
      for (int k = 0; k < width; k++) {
        blend[k] += (share * mean[offset + k]) >> 8;
      }
    }
    long smooth = 0;
    for (int k = 0; k < width; k++) {
      smooth += ((blend[k] - smooth) * rate(k)) >> 8;
      outline[k] = smooth;
    }
    smooth = blend[width - 1];
    for (int k = width - 1; k >= 0; k--) {
      smooth += ((blend[k] - smooth) * rate(k)) >> 8;
      long around = (outline[k] + smooth) >> 1;
      outline[k] = FLOOR + around + (((blend[k] - around) * OWN_SHARE) >> 8);
    }
  }

  /** Goes to the first entry of the row. */
  void rewind() {
    seen = first ? lead : 0;
    expected = 0;
  }

  /** Returns the level of entry k, which is the next one. */
  int level(int k) {
    if (first) {
      return (log(seen + FLOOR) - log(FLOOR)) >> 2;
    }
    long doubt = FLOOR * prior.doubt() + (outline[k] >> 8) * prior.doubtShare();
    int log = log(outline[k]) + log(seen + doubt) - log(expected + doubt);
    return Math.max(0, (Math.min(log, log(fine(LARGEST))) - log(FLOOR)) >> 2);
  }

  /** Takes in entry k. */
  void see(int k, long value) {
    if (first) {
      seen += ((fine(value) - seen) * Math.max(prior.follow(), rate(k))) >> 8;
    } else {
      int rate = rate(3 * Math.min(k, RATES.length) + 3);
      seen += fine(value);
      seen -= (seen >> 8) * rate;
      expected += outline[k];
      expected -= (expected >> 8) * rate;
    }
  }

  /** Takes a whole row into the running means, and moves on. */
  void endRow(long[] values) {
    for (int mode = 0; mode < index.length; mode++) {
      long[] mean = means[mode];
      int offset = offsets[mode];
      int rate = rate(index[mode]);
      for (int k = 0; k < width; k++) {
        mean[offset + k] += ((fine(values[k]) - mean[offset + k]) * rate) >> 8;
      }
      offsets[mode] = mode == index.length - 1 ? 0 : (offset + width) % mean.length;
    }
    for (int mode = index.length - 1; mode >= 0 && ++index[mode] == lengths[mode]; mode--) {
      index[mode] = 0;
    }
  }

  /** Leaves one place out of all later rows of a matrix. */
  void drop(int k) {
    width--;
    for (long[] mean : means) {
      System.arraycopy(mean, k + 1, mean, k, width - k);
    }
  }
}
