package io.github.coreshape.codec;

import io.github.coreshape.base.Progress;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.result.Holes;
import io.github.coreshape.storage.Dims;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Writes or reads which entries are missing. Each bit is coded by how often a hole has followed the
 * same pattern of neighbours, so a region costs about as much as its edge.
 */
final class HoleCoder {
  /** Neighbours are taken in up to so many modes, which gives 16 of them. */
  private static final int MOST_MODES = 4;

  /** The commonest decision has a chance of 65,535 in 65,536, and costs over 1/45,500 of a bit. */
  private static final double MOST_ENTRIES_IN_A_BYTE = 8 * 45_500;

  /** Counts are halved here, so that no product overflows. */
  private static final long MOST_SEEN = 1 << 30;

  private HoleCoder() {}

  /** Writes the modes along which the pattern is repeated, and then the pattern. */
  static byte[] write(Holes holes) {
    long[] lengths = holes.lengths();
    IntStream repeated = IntStream.range(0, lengths.length).filter(n -> lengths[n] == 1);
    BitCoder.Writer bits = new BitCoder.Writer();
    code(bits, holes);
    return new FileFields().modes(repeated.boxed().toList()).counted(bits.finish()).toArray();
  }

  static Holes read(ByteBuffer in, long[] dims) {
    long[] lengths = dims.clone();
    Arrays.stream(FileFields.modes(in, dims.length)).forEach(mode -> lengths[mode] = 1);
    ByteBuffer stream = FileFields.counted(in);
    double size = (double) Dims.size(lengths);
    Flaw.unless(
        size <= MOST_ENTRIES_IN_A_BYTE * (stream.remaining() + 1.0),
        "it claims more gaps than its bytes can hold");
    PartHeader.requireHeap(size / Byte.SIZE, "Reading the gaps");
    BitCoder.Reader bits = new BitCoder.Reader(stream);
    Holes holes = new Holes(lengths);
    code(bits, holes);
    bits.checkEnd();
    return holes;
  }

  /** Goes through the pattern, and writes the known holes, or adds those that it reads. */
  private static void code(BitCoder bits, Holes known) {
    long[] distances = distances(known.lengths());
    long[] seen = new long[1 << distances.length];
    long[] holes = new long[seen.length];
    // A pattern starts as one entry's worth of evidence that an entry is like its neighbours.
    long weight = 4L * distances.length + 2;
    for (long at = 0, size = known.size(); at < size; at++) {
      int pattern = 0;
      for (long distance : distances) {
        pattern = 2 * pattern + (at >= distance && known.has(at - distance) ? 1 : 0);
      }
      long evidence = weight * holes[pattern] + 4L * Integer.bitCount(pattern) + 1;
      long chance = BitCoder.CERTAIN * evidence / (weight * (seen[pattern] + 1));
      if (bits.bit(known.has(at), (int) Math.max(1, chance))) {
        known.add(at);
        holes[pattern]++;
      }
      if (++seen[pattern] == MOST_SEEN) {
        seen[pattern] /= 2;
        holes[pattern] /= 2;
      }
      if (at % (1 << 20) == 0) {
        Progress.check();
      }
    }
  }

  /** Returns how far back the neighbours lie: a step in a mode, and one to each side in a later. */
  private static long[] distances(long[] lengths) {
    List<Long> strides = new ArrayList<>();
    List<Long> distances = new ArrayList<>();
    long stride = 1;
    for (int mode = lengths.length - 1; mode >= 0 && strides.size() < MOST_MODES; mode--) {
      if (lengths[mode] > 1) {
        distances.add(stride);
        for (long later : strides) {
          distances.addAll(List.of(stride - later, stride + later));
        }
        strides.add(stride);
      }
      stride *= lengths[mode];
    }
    return distances.stream().mapToLong(Long::longValue).toArray();
  }
}
