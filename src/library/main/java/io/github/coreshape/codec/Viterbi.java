package io.github.coreshape.codec;

import java.util.Arrays;

/** Rounds rows along the path through a trellis that costs least in squared error plus bits. */
final class Viterbi {
  /** Costs are integers in this unit, with the parity of the last count as their lowest bit. */
  private static final int UNIT = 1 << 12;

  /** The cost of a path that does not exist. Two of them still add up within an int. */
  private static final int UNREACHED = 1 << 29;

  /** Prices are brought up to date after this many entries, and sooner while they move fast. */
  private static final int MOST_STALE_ENTRIES = 1 << 14;

  private final CountModel model;

  private final byte[] parities;
  private final int[] offers = new int[4];
  private final int[] costs = new int[Trellis.STATES];
  private long rounded;
  private long pricedUntil;

  Viterbi(CountModel model, int width) {
    this.model = model;
    parities = new byte[width];
    model.reprice();
  }

  /** Rounds a row that is given in steps. The predictor must have started it. */
  void round(double[] row, MagnitudePredictor predictor, long[] values) {
    if (rounded > pricedUntil) {
      model.reprice();
      pricedUntil = rounded + Math.min(MOST_STALE_ENTRIES, 64 + rounded / 4);
    }
    rounded += predictor.width();
    int end = predictor.width();
    Arrays.fill(costs, UNREACHED);
    costs[0] = 0;
    predictor.rewind();
    for (int k = 0; k < end; k++) {
      double size = Math.abs(row[k]);
      int level = predictor.level(k);
      predictor.see(k, (long) (size + 0.5));
      offer(size, level, 0);
      offer(size, level, 1);
      parities[k] = advance();
    }
    int state = 0;
    for (int other = 1; other < costs.length; other++) {
      state = costs[other] < costs[state] ? other : state;
    }
    for (int k = end - 1; k >= 0; k--) {
      int parity = (parities[k] >> state) & 1;
      state = Trellis.previous(state, parity);
      long below = ((long) Math.abs(row[k]) + (state & 1)) >> 1;
      long magnitude = Trellis.magnitude(state, below + ((below + parity) & 1));
      values[k] = row[k] < 0 ? -magnitude : magnitude;
    }
  }

  /** Prices a quantiser's nearest even and odd count. */
  private void offer(double size, int level, int quantiser) {
    long below = ((long) size + quantiser) >> 1;
    int parity = (int) (below & 1);
    offers[2 * quantiser + parity] = cost(size, level, quantiser, below);
    offers[2 * quantiser + 1 - parity] = cost(size, level, quantiser, below + 1);
  }

  private int cost(double size, int level, int quantiser, long count) {
    double error = size - Trellis.steps(Trellis.magnitude(quantiser, count));
    double cost = error * error + PartCoder.BIT_WORTH * model.price(level, quantiser, count);
    return 2 * (int) (UNIT * cost) + (int) (count & 1);
  }

  /**
   * Extends the best path to each state, and returns their last parities as bits. The states are
   * those of {@link Trellis#previous}, written out because this is the innermost loop.
   */
  private byte advance() {
    int to0 = Math.min(costs[0] + offers[0], costs[4] + offers[1]);
    int to1 = Math.min(costs[2] + offers[0], costs[6] + offers[1]);
    int to2 = Math.min(costs[4] + offers[0], costs[0] + offers[1]);
    int to3 = Math.min(costs[6] + offers[0], costs[2] + offers[1]);
    int to4 = Math.min(costs[3] + offers[2], costs[7] + offers[3]);
    int to5 = Math.min(costs[1] + offers[2], costs[5] + offers[3]);
    int to6 = Math.min(costs[7] + offers[2], costs[3] + offers[3]);
    int to7 = Math.min(costs[5] + offers[2], costs[1] + offers[3]);
    int base = to0 & -2;
    int low = keep(0, to0 - base) | keep(1, to1 - base) | keep(2, to2 - base) | keep(3, to3 - base);
    int high =
        keep(4, to4 - base) | keep(5, to5 - base) | keep(6, to6 - base) | keep(7, to7 - base);
    return (byte) (low | high);
  }

  private int keep(int state, int cost) {
    costs[state] = cost & -2;
    return (cost & 1) << state;
  }
}
