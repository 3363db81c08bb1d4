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

  /** Deflate's limit on its ratio is no limit for the others, but a good first guess. */
  private static final int FIRST_RATIO = 1032;

  /** Unpacks bytes, and refuses a result that is longer than {@code most}. */
  byte[] unpack(byte[] in, int most) {
    // Room grows with what comes out, so that a header cannot claim memory that no data fills.
    int room = (int) Math.min(most, FIRST_RATIO * (in.length + 1L));
    while (true) {
      try {
        byte[] out = new byte[room];
        int length = unpack(in, out);
        return length == room ? out : Arrays.copyOf(out, length);
      } catch (IOException | DataFormatException | RuntimeException e) {
        // The libraries answer bad bytes, and too little room, with exceptions of many kinds.
        Flaw.unless(room < most && this != ZLIB, "a chunk cannot be unpacked");
        room = (int) Math.min(most, 8L * room);
      }
    }
  }

  /** Unpacks the next {@code stored} bytes, which must give exactly {@code length}. */
  byte[] unpack(ByteBuffer in, int stored, int length) {
    byte[] out = unpack(BlockFilters.next(in, stored), length);
    Flaw.unless(out.length == length, "a block of a chunk has the wrong size");
    return out;
  }

  private int unpack(byte[] in, byte[] out) throws IOException, DataFormatException {
    return switch (this) {
      case ZLIB -> inflate(in, out);
      case BZIP2 -> bunzip(in, out);
      case ZSTD -> with(new ZstdDecompressor(), in, out);
      case LZ4 -> with(new Lz4Decompressor(), in, out);
      case SNAPPY -> with(new SnappyDecompressor(), in, out);
      case LZF, BLOSC_LZ -> copyMatches(ByteBuffer.wrap(in), out);
    };
  }

  private static int with(Decompressor library, byte[] in, byte[] out) {
    return library.decompress(in, 0, in.length, out, 0, out.length);
  }

  private static int inflate(byte[] in, byte[] out) throws DataFormatException {
    Inflater inflater = new Inflater();
    try {
      inflater.setInput(in);
      int length = inflater.inflate(out);
      Flaw.unless(inflater.finished(), "a stream does not end");
      return length;
    } finally {
      inflater.end();
    }
  }

  private static int bunzip(byte[] in, byte[] out) throws IOException {
    try (InputStream stream = new BZip2CompressorInputStream(new ByteArrayInputStream(in))) {
      int length = stream.readNBytes(out, 0, out.length);
      Flaw.unless(stream.read() < 0, "a stream does not end");
      return length;
    }
  }

  /**
   * Decodes LZF, in which a control byte opens either literal bytes or a copy of earlier ones.
   * BloscLZ is the same but for longer copies, from farther back.
   */
  private int copyMatches(ByteBuffer in, byte[] out) {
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
    return at;
  }
}
