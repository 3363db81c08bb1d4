package io.github.coreshape.codec;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.linalg.Matrix;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The pieces of the codec, each against what theory says of it. */
class CodingTest {
  @Property(tries = 200, seed = "1")
  void bitsComeBackAndTakeTheirEntropy(@ForAll long seed) {
    Random random = new Random(seed);
    int[] chances = new int[random.nextInt(3000)];
    Arrays.setAll(chances, i -> seed % 2 == 0 ? CountModel.RAREST : 16 + random.nextInt(65505));
    boolean[] bits = new boolean[chances.length];
    BitCoder.Writer writer = new BitCoder.Writer();
    double entropy = 0;
    for (int i = 0; i < bits.length; i++) {
      bits[i] = writer.bit(random.nextInt(65536) < chances[i] + 500, chances[i]);
      entropy -= Math.log((bits[i] ? chances[i] : 65536 - chances[i]) / 65536.0) / Math.log(256);
    }
    byte[] stream = writer.finish();
    assertEquals(entropy + 0.5, stream.length, 0.51);
    BitCoder.Reader reader = new BitCoder.Reader(ByteBuffer.wrap(stream));
    for (int i = 0; i < bits.length; i++) {
      assertEquals(bits[i], reader.bit(false, chances[i]));
    }
    reader.checkEnd();
  }

  /** Rows that repeat, vanish or differ in the last of 58 bits would ruin a Gram–Schmidt step. */
  @Property(tries = 30, seed = "2")
  void columnsAreOrthonormalWhateverTheIntegers(@ForAll long seed) {
    Random random = new Random(seed);
    int length = 1 + random.nextInt(80);
    int rank = 1 + random.nextInt(length);
    long base = random.nextBoolean() ? 0 : 1L << random.nextInt(58);
    try (Reflections reflections = new Reflections(length, rank)) {
      for (int column = 0; column < rank; column++) {
        reflections.add(random.longs(length).map(n -> base + (n % 50 == 0 ? 1 : 0)).toArray());
      }
      Matrix u = reflections.multiplyOut();
      for (int a = 0; a < rank; a++) {
        for (int b = 0; b <= a; b++) {
          double inner = 0;
          for (int row = 0; row < length; row++) {
            inner += u.get(row, a) * u.get(row, b);
          }
          assertEquals(a == b ? 1 : 0, inner, 1e-13);
        }
      }
    }
  }

  /** Rounding to every second integer leaves 1/3, and eight states gain about 1 dB on that. */
  @Property(tries = 10, seed = "3")
  void aRoundedRowFollowsTheTrellisAndBeatsPlainRounding(@ForAll long seed) {
    double[] row = new Random(seed).doubles(4000, -1e6, 1e6).toArray();
    long[] values = new long[row.length];
    MagnitudePredictor predictor =
        new MagnitudePredictor(CodingPrior.CORE, new long[] {row.length}, 500_000);
    predictor.startRow();
    new Viterbi(new CountModel(CodingPrior.CORE), row.length).round(row, predictor, values);
    long[] magnitudes = new long[row.length];
    double error = 0;
    for (int k = 0, state = 0; k < row.length; k++) {
      long count = (Math.abs(values[k]) + 1) / 2;
      magnitudes[k] = Trellis.magnitude(state, count);
      state = Trellis.next(state, count);
      error += Math.pow(row[k] - (double) values[k], 2) / row.length;
    }
    assertArrayEquals(Arrays.stream(values).map(Math::abs).toArray(), magnitudes);
    assertTrue(error < 0.85 / 3, "The error is " + error);
  }
}
