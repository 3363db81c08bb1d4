package io.github.coreshape.codec;

/**
 * How the numbers of a kind of array tend to behave: those of a factor are nearly Gaussian and
 * share a scale along a column, while those of a core have heavy tails. All are constants of the
 * format, in 256ths.
 *
 * @param evenZero how much a zero is favoured in the quantiser of even values
 * @param oddZero the same in the quantiser of odd values
 * @param stop how much each later rung of the unary code is favoured as the last
 * @param leastGoOn the least chance of going on from a later rung
 * @param doubt a mass that keeps the gain of a row near 1 until there is evidence
 * @param doubtShare more such mass, as a share of the prediction
 * @param follow how quickly the prediction follows a first row
 */
record CodingPrior(
    int evenZero, int oddZero, int stop, int leastGoOn, int doubt, int doubtShare, int follow) {

  static final CodingPrior FACTOR = new CodingPrior(576, 208, 960, 32, 80, 96, 64);
  static final CodingPrior CORE = new CodingPrior(896, 320, 512, 96, 1024, 480, 240);

  /** Returns the chance of going on from a rung, for magnitudes of this mean in 256ths. */
  int firstChance(int mean, int quantiser, int rung) {
    int against = rung > 0 ? stop : quantiser == 0 ? evenZero : oddZero;
    return Math.max(rung > 0 ? 256 * leastGoOn : 0, BitCoder.CERTAIN * mean / (mean + against));
  }
}
