package io.github.coreshape.io.image;

import io.airlift.compress.zstd.ZstdInputStream;
import io.github.coreshape.io.file.Messages;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.InflaterInputStream;

/** How the strips or tiles of a TIFF are packed. */
enum TiffCodec {
  NONE,
  LZW,
  DEFLATE,
  PACK_BITS,
  ZSTD,
  JPEG,
  /** The codes of faxes and the first draft of JPEG in TIFF, which are left to ImageIO. */
  OTHER;

  private static final Map<Integer, String> UNSUPPORTED =
      Map.of(
          33003,
          "JPEG 2000",
          33005,
          "JPEG 2000",
          34712,
          "JPEG 2000",
          34887,
          "LERC",
          34925,
          "LZMA",
          34933,
          "PNG",
          50001,
          "WebP",
          50002,
          "JPEG XL",
          52546,
          "JPEG XL");

  private static final int LZW_CLEAR = 256;
  private static final int LZW_END = 257;
  private static final int LZW_CODES = 4096;

  /** So much is unpacked past what is needed, to reach the checksum at the end. */
  private static final int MOST_SPARE = 1 << 24;

  static TiffCodec of(Path path, int code) {
    return switch (code) {
      case 1 -> NONE;
      case 2, 3, 4, 6 -> OTHER;
      case 5 -> LZW;
      case 7 -> JPEG;
      case 8, 32946 -> DEFLATE;
      case 32773 -> PACK_BITS;
      case 34926, 50000 -> ZSTD;
      default ->
          throw Messages.unsupported(
              path,
              "the TIFF compression " + UNSUPPORTED.getOrDefault(code, "number " + code),
              "save it with deflate, LZW or zstd");
    };
  }

  /** Fills the buffer, and returns how many bytes there were for it. */
  int unpack(byte[] packed, byte[] out) throws IOException {
    InputStream in = new ByteArrayInputStream(packed);
    return switch (this) {
      case LZW -> lzw(packed, out);
      case DEFLATE -> drain(new InflaterInputStream(in), out);
      case ZSTD -> drain(new ZstdInputStream(in), out);
      case PACK_BITS -> packBits(packed, out);
      default -> in.readNBytes(out, 0, out.length);
    };
  }

  private static int drain(InputStream unpacking, byte[] out) throws IOException {
    try (unpacking) {
      int count = unpacking.readNBytes(out, 0, out.length);
      unpacking.readNBytes(MOST_SPARE);
      return count;
    }
  }

  private static int packBits(byte[] in, byte[] out) {
    int filled = 0;
    for (int at = 0; at < in.length - 1 && filled < out.length; ) {
      int code = in[at++];
      int count = code == Byte.MIN_VALUE ? 0 : Math.min(Math.abs(code) + 1, out.length - filled);
      if (code >= 0) {
        System.arraycopy(in, at, out, filled, count);
        at += count;
      } else if (count > 0) {
        Arrays.fill(out, filled, filled + count, in[at++]);
      }
      filled += count;
    }
    return filled;
  }

  /** Every string of the table has been written before, so it is kept as a place in the output. */
  private static int lzw(byte[] in, byte[] out) throws IOException {
    // Before TIFF 6.0, codes were written from the low bit, and widened one code later.
    boolean old = in.length > 1 && in[0] == 0 && (in[1] & 1) == 1;
    int[] starts = new int[LZW_CODES + 1];
    int free = LZW_END + 1;
    int filled = 0;
    int bits = 0;
    int held = 0;
    for (int at = 0; filled < out.length; ) {
      int width = Math.min(12, Integer.SIZE - Integer.numberOfLeadingZeros(old ? free - 1 : free));
      for (; held < width && at < in.length; held += Byte.SIZE) {
        bits = old ? bits | (in[at++] & 0xff) << held : bits << Byte.SIZE | (in[at++] & 0xff);
      }
      held -= width;
      int code = (old ? bits : bits >>> held) & ((1 << width) - 1);
      bits = old ? bits >>> width : bits;
      if (held < 0 || code == LZW_END) {
        break;
      } else if (code == LZW_CLEAR) {
        free = LZW_END + 1;
        continue;
      } else if (code >= free) {
        throw new IOException("an LZW code is not in its table");
      }
      // The entry that this code starts will end with the first byte of the next.
      if (free <= LZW_CODES) {
        starts[free++] = filled;
      }
      if (code < LZW_CLEAR) {
        out[filled++] = (byte) code;
      } else {
        for (int from = starts[code]; from <= starts[code + 1] && filled < out.length; from++) {
          out[filled++] = out[from];
        }
      }
    }
    return filled;
  }
}
