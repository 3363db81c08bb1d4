package io.github.coreshape.io.file;

/** Undoes the sorting of entries' bytes or bits by significance, which helps compression. */
public final class Shuffles {
  private Shuffles() {}

  /** Takes all first bytes, then all second bytes, and so on. Bytes left over stay. */
  public static byte[] undoBytes(byte[] in, int width) {
    Flaw.unless(width > 0, "a shuffled type has no size");
    byte[] out = in.clone();
    int count = in.length / width;
    for (int b = 0; b < width && count > 0; b++) {
      for (int i = 0; i < count; i++) {
        out[i * width + b] = in[b * count + i];
      }
    }
    return out;
  }

  /** Takes all lowest bits, and so on, of a multiple of 8 entries. Bytes left over stay. */
  public static byte[] undoBits(byte[] in, int width) {
    byte[] out = in.clone();
    int groups = in.length / width / 8;
    for (int b = 0; b < width && groups > 0; b++) {
      for (int group = 0; group < groups; group++) {
        long entries = 0; // One byte of each of 8 entries.
        for (int bit = 0; bit < 8; bit++) {
          long copies = (in[(8 * b + bit) * groups + group] & 0xff) * 0x0101010101010101L;
          // Byte i keeps bit i alone, and the sum carries that to the top of the byte.
          long tops = ((copies & 0x8040201008040201L) + 0x7f7f7f7f7f7f7f7fL) & 0x8080808080808080L;
          entries |= tops >>> (7 - bit);
        }
        for (int i = 0; i < 8; i++) {
          out[(8 * group + i) * width + b] = (byte) (entries >>> (8 * i));
        }
      }
    }
    return out;
  }
}
