package io.github.coreshape.codec;

/**
 * The eight states of trellis-coded quantisation (Marcellin and Fischer, 1990). An even state
 * offers the values 0, ±2, ±4, … and an odd one 0, ±1, ±3, …. The parity of each value's count
 * picks the next state, so a row pays for values two steps apart and, by a good path, lands nearer
 * than that.
 */
final class Trellis {
  static final int STATES = 8;

  /** The parity checks h₀ and h₁ of Ungerboeck's code. */
  private static final int FEEDBACK = 0b1011;

  private static final int INPUT = 0b100;

  private Trellis() {}

  /** Returns the state after a count. Every row starts in state 0. */
  static int next(int state, long count) {
    return (state ^ ((state & 1) * FEEDBACK) ^ ((int) (count & 1) * INPUT)) >> 1;
  }

  /** Returns the state from which a count of this parity leads to another. */
  static int previous(int state, int parity) {
    return (2 * state) ^ ((state >> 2) * FEEDBACK) ^ (parity * INPUT);
  }

  /** Returns a value in steps. A 1 stands for a little more, since smaller numbers become 0. */
  static double steps(long value) {
    return Math.abs(value) == 1 ? 1.125 * (double) value : (double) value;
  }

  /** Returns the magnitude that a count stands for in a state. */
  static long magnitude(int state, long count) {
    return 2 * count - (state & Long.signum(count));
  }
}
