package io.github.coreshape.io.hdf5;

import java.nio.ByteBuffer;

/** Bob Jenkins's hash lookup3, which is the checksum of HDF5's newer structures. */
final class Lookup3 {
  private static final int[] MIX_TURNS = {4, 6, 8, 16, 19, 4};
  private static final int[] FINAL_TURNS = {14, 11, 25, 16, 4, 14, 24};

  private Lookup3() {}

  static int hash(ByteBuffer bytes, int length) {
    int seed = 0xdeadbeef + length;
    int[] state = {seed, seed, seed};
    for (int at = 0; at < length; at++) {
      if (at > 0 && at % 12 == 0) {
        for (int step = 0; step < MIX_TURNS.length; step++) {
          int other = state[(step + 2) % 3];
          state[step % 3] = (state[step % 3] - other) ^ Integer.rotateLeft(other, MIX_TURNS[step]);
          state[(step + 2) % 3] += state[(step + 1) % 3];
        }
      }
      state[at % 12 / 4] += (bytes.get(at) & 0xff) << (at % 4 * Byte.SIZE);
    }
    for (int step = 0; length > 0 && step < FINAL_TURNS.length; step++) {
      int other = state[(step + 1) % 3];
      int changed = (step + 2) % 3;
      state[changed] = (state[changed] ^ other) - Integer.rotateLeft(other, FINAL_TURNS[step]);
    }
    return state[2];
  }
}
