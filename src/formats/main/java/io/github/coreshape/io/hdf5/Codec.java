package io.github.coreshape.io.hdf5;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import io.github.coreshape.io.file.Flaw;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/** The kinds of compression inside HDF5's filters. */
enum Codec {
  ZLIB,
  BZIP2,
  ZSTD,
  LZ4,
  SNAPPY,
  LZF,
  BLOSC_LZ;

  /** Unpacks bytes, and refuses a result that is longer than {@code most}. */
  byte[] unpack(byte[] in, int most) {
    // No codec but bzip2 packs more bytes into one, so a header cannot claim memory that no data
    // fills.
    int room = (int) Math.min(most, (this == ZSTD ? 1 << 15 : 1032) * (in.length + 1L));
    try {
      return switch (this) {
        case ZLIB -> inflate(in, new byte[room]);
        case BZIP2 -> bunzip(in, most);
        case ZSTD -> with(new ZstdDecompressor(), in, new byte[room]);
        case LZ4 -> with(new Lz4Decompressor(), in, new byte[room]);
        case SNAPPY -> with(new SnappyDecompressor(), in, new byte[room]);
        case LZF, BLOSC_LZ -> copyMatches(ByteBuffer.wrap(in), new byte[room]);
      };
    } catch (IOException | DataFormatException | RuntimeException e) {
      // The libraries answer bad bytes, and too little room, with exceptions of many kinds.
      throw Flaw.damage("a chunk cannot be unpacked");
    }
  }

  /** Unpacks the next {@code stored} bytes, which must give exactly {@code length}. */
  byte[] unpack(ByteBuffer in, int stored, int length) {
    byte[] out = unpack(BlockFilters.next(in, stored), length);
    Flaw.unless(out.length == length, "a block of a chunk has the wrong size");
    return out;
  }

  private static byte[] with(Decompressor library, byte[] in, byte[] out) {
    return Arrays.copyOf(out, library.decompress(in, 0, in.length, out, 0, out.length));
  }

  private static byte[] inflate(byte[] in, byte[] out) throws DataFormatException {
    Inflater inflater = new Inflater();
    try {
      inflater.setInput(in);
      int length = inflater.inflate(out);
      Flaw.unless(inflater.finished(), "a stream does not end");
      return Arrays.copyOf(out, length);
    } finally {
      inflater.end();
    }
  }

  private static byte[] bunzip(byte[] in, int most) throws IOException {
    InputStream stream = new BZip2CompressorInputStream(new ByteArrayInputStream(in));
    byte[] out = stream.readNBytes(most);
    Flaw.unless(stream.read() < 0, "a stream does not end");
    return out;
  }

  /**
   * Decodes LZF, in which a control byte opens either literal bytes or a copy of earlier ones.
   * BloscLZ is the same but for longer copies, from farther back.
   */
  private byte[] copyMatches(ByteBuffer in, byte[] out) {
    int at = 0;
    while (in.hasRemaining()) {
      int control = in.get() & (at == 0 && this == BLOSC_LZ ? 31 : 0xff);
      if (control < 32) {
        in.get(out, at, control + 1);
        at += control + 1;
        continue;
      }
      int length = (control >> 5) + 2;
      for (boolean more = length == 9; more; ) {
        int extra = in.get() & 0xff;
        length = Math.addExact(length, extra);
        more = this == BLOSC_LZ && extra == 0xff;
      }
      int back = ((control & 31) << 8 | (in.get() & 0xff)) + 1;
      back += this == BLOSC_LZ && back == 1 << 13 ? in.getChar() : 0;
      for (int i = 0; i < length; i++, at++) {
        out[at] = out[at - back];
      }
    }
    return Arrays.copyOf(out, at);
  }
}
