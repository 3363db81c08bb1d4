package io.github.coreshape.io.image;

import com.twelvemonkeys.io.enc.DecoderStream;
import com.twelvemonkeys.io.enc.PackBitsDecoder;
import io.airlift.compress.zstd.ZstdInputStream;
import io.github.coreshape.io.file.Flaw;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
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

  private static final int LZW_CLEAR = 256;
  private static final int LZW_END = 257;
  private static final int LZW_CODES = 4096;

  /** So much is unpacked past what is needed, to reach the checksum at the end. */
  private static final int MOST_SPARE = 1 << 24;

  static TiffCodec of(int code) {
    return switch (code) {
      case 1 -> NONE;
      case 2, 3, 4, 6 -> OTHER;
      case 5 -> LZW;
      case 7 -> JPEG;
      case 8, 32946 -> DEFLATE;
      case 32773 -> PACK_BITS;
      case 34926, 50000 -> ZSTD;
      case 33003, 33005, 34712 -> throw unsupported("JPEG 2000");
      case 34887 -> throw unsupported("LERC");
      case 34925 -> throw unsupported("LZMA");
      case 34933 -> throw unsupported("PNG");
      case 50001 -> throw unsupported("WebP");
      case 50002, 52546 -> throw unsupported("JPEG XL");
      default -> throw unsupported("number " + code);
    };
  }

  private static Flaw unsupported(String name) {
    return Flaw.unsupported("the TIFF compression " + name, "save it with deflate, LZW or zstd");
  }

  /** Tells whether this packs any bytes, and so may have a predictor before it. */
  boolean packsBytes() {
    return this != NONE && this != JPEG && this != OTHER;
  }

  /** Fills the buffer, and returns how many bytes there were for it. */
  int unpack(byte[] packed, byte[] out) throws IOException {
    InputStream in = new ByteArrayInputStream(packed);
    return switch (this) {
      case LZW -> lzw(packed, out);
      case DEFLATE -> drain(new InflaterInputStream(in), out);
      case ZSTD -> drain(new ZstdInputStream(in), out);
      case PACK_BITS -> drain(new DecoderStream(in, new PackBitsDecoder()), out);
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
