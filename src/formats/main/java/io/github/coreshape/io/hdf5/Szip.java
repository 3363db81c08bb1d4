package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Bits;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Shuffles;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The szip filter: adaptive Rice coding, as in the standard CCSDS 121.0. Samples come in lines, and
 * a line in blocks, each with the code that suits it. With prediction, a line holds its first
 * sample and then the steps from one sample to the next.
 */
final class Szip {
  // The flags in the first setting.
  private static final int BIG_ENDIAN = 16;
  private static final int PREDICTED = 32;

  /** A run of zero blocks that is stated as this long lasts to the end of its 64 blocks. */
  private static final int REST_OF_SEGMENT = 5;

  private Szip() {}

  /** The settings are flags, the samples in a block, the bits of one, and the samples in a line. */
  static byte[] decode(byte[] chunk, int[] settings, int most) {
    int total = ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN).getInt();
    byte[] out = new byte[BlockFilters.size(total, most)];
    int block = BlockFilters.size(settings[1], 64);
    boolean byBytes = settings[2] == 32 || settings[2] == 64; // Wide samples are shuffled.
    int bits = byBytes ? 8 : BlockFilters.size(settings[2], 31);
    int width = bits > 16 ? 4 : (bits + 7) / 8;
    int length = BlockFilters.size(settings[3], 1 << 20);
    boolean predicted = (settings[0] & PREDICTED) != 0;
    Bits in = new Bits(chunk, 4);
    long[] line = new long[(length + block - 1) / block * block];
    for (int at = 0; at < out.length; ) {
      int count = Math.min(length, (out.length - at + width - 1) / width);
      for (int done = 0; done < count; ) {
        done = readBlock(in, line, done, block, bits, predicted && done == 0);
      }
      for (int i = 0; i < count; i++, at += width) {
        line[i] = predicted && i > 0 ? step(line[i - 1], line[i], (1L << bits) - 1) : line[i];
        for (int b = 0; b < width; b++) {
          out[at + ((settings[0] & BIG_ENDIAN) == 0 ? b : width - 1 - b)] =
              (byte) (line[i] >> (8 * b));
        }
      }
    }
    return byBytes ? Shuffles.undoBytes(out, settings[2] / 8) : out;
  }

  /** Reads a block, or a run of zero blocks, and returns where it ends in the line. */
  private static int readBlock(
      Bits in, long[] line, int start, int block, int bits, boolean opens) {
    int idBits = bits > 16 ? 5 : bits > 8 ? 4 : 3;
    int id = (int) in.next(idBits);
    boolean paired = id == 0 && in.next(1) == 1;
    int from = opens ? start + 1 : start;
    int end = start + block;
    if (opens) {
      line[start] = in.next(bits);
    }
    if (paired) { // Each pair (a, b) is numbered along the diagonals of constant a + b.
      for (int i = start; i < end; i += 2) {
        long second = in.unary();
        long sum = 0;
        while (second > sum) {
          second -= ++sum;
        }
        line[i] = i < from ? line[i] : sum - second;
        line[i + 1] = second;
      }
    } else if (id == 0) {
      long run = in.unary() + 1;
      long rest = Math.min((line.length - start) / block, 64 - start / block % 64);
      run = run == REST_OF_SEGMENT ? rest : run - (run > REST_OF_SEGMENT ? 1 : 0);
      Flaw.unless(start + run * block <= line.length, "a run of zeros is too long");
      end = start + (int) run * block;
      Arrays.fill(line, from, end, 0);
    } else {
      boolean plain = id == (1 << idBits) - 1; // Or else: all high parts, then all low bits.
      for (int i = from; i < end; i++) {
        line[i] = plain ? 0 : in.unary() << (id - 1);
      }
      for (int i = from; i < end; i++) {
        line[i] += in.next(plain ? bits : id - 1);
      }
    }
    return end;
  }

  /** Codes stand for the steps 0, −1, 1, −2, 2, ..., as long as both ways stay in the range. */
  private static long step(long last, long code, long most) {
    long room = Math.min(last, most - last);
    if (code <= 2 * room) {
      return code % 2 == 0 ? last + code / 2 : last - (code + 1) / 2;
    }
    return room == last ? code : most - code;
  }
}
