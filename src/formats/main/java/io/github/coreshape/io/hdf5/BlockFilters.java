package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Shuffles;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Objects;

/** The filters that cut a chunk into blocks and pack each alone: LZ4, bitshuffle and Blosc. */
final class BlockFilters {
  private static final List<Codec> BLOSC_CODECS =
      List.of(Codec.BLOSC_LZ, Codec.LZ4, Codec.SNAPPY, Codec.ZLIB, Codec.ZSTD);

  // The flags in a Blosc header.
  private static final int BYTES_SHUFFLED = 1;
  private static final int STORED = 2;
  private static final int BITS_SHUFFLED = 4;
  private static final int NOT_SPLIT = 16;

  private BlockFilters() {}

  static byte[] lz4(byte[] chunk, int most) {
    ByteBuffer in = ByteBuffer.wrap(chunk);
    int total = size(in.getLong(), most);
    int block = size(in.getInt(), Integer.MAX_VALUE);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    while (out.size() < total) {
      out.writeBytes(piece(Codec.LZ4, in, Math.min(block, total - out.size())));
    }
    return out.toByteArray();
  }

  /** The settings are a version in two parts, the entries' width, the block size and the codec. */
  static byte[] bitshuffle(byte[] chunk, int[] settings, int most) {
    ByteBuffer in = ByteBuffer.wrap(chunk);
    int width = size(settings[2], most);
    int codec = settings.length > 4 ? settings[4] : 0;
    if (codec != 0 && codec != 2 && codec != 3) {
      throw Flaw.unsupported("the codec " + codec + " of the bitshuffle filter");
    }
    int total = codec == 0 ? chunk.length : size(in.getLong(), most);
    long entries = codec != 0 ? in.getInt() / width : settings.length > 3 ? settings[3] : 0;
    entries = entries == 0 ? Math.max(128, 8192 / width / 8 * 8) : entries;
    int block = size(entries * width, Integer.MAX_VALUE);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int whole = total / width / 8 * 8 * width; out.size() < whole; ) {
      int length = Math.min(block, whole - out.size());
      byte[] bits =
          codec == 0
              ? next(in, length)
              : (codec == 2 ? Codec.LZ4 : Codec.ZSTD).unpack(in, in.getInt(), length);
      out.writeBytes(Shuffles.undoBits(bits, width));
    }
    out.writeBytes(next(in, total - out.size()));
    return out.toByteArray();
  }

  static byte[] blosc(byte[] chunk, int most) {
    ByteBuffer in = ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN);
    int version = in.get() & 0xff;
    int flags = in.getChar(2) & 0xff;
    int width = size(in.get(3) & 0xff, 0xff);
    int total = size(in.getInt(4), most);
    int block = size(in.getInt(8), Integer.MAX_VALUE);
    if (version > 2 || flags >> 5 >= BLOSC_CODECS.size()) {
      throw Flaw.unsupported("a version or a codec of Blosc that came after Blosc 1");
    } else if ((flags & STORED) != 0) {
      return next(in.position(16), total);
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int number = 0; out.size() < total; number++) {
      in.position(Objects.checkIndex(in.getInt(16 + 4 * number), in.limit()));
      int length = Math.min(block, total - out.size());
      boolean split =
          (flags & NOT_SPLIT) == 0 && width <= 16 && length == block && block / width >= 128;
      ByteArrayOutputStream pieces = new ByteArrayOutputStream();
      for (int i = 0; i < (split ? width : 1); i++) {
        pieces.writeBytes(piece(BLOSC_CODECS.get(flags >> 5), in, split ? length / width : length));
      }
      byte[] bytes = pieces.toByteArray();
      if ((flags & BYTES_SHUFFLED) != 0 && width > 1) {
        bytes = Shuffles.undoBytes(bytes, width);
      } else if ((flags & BITS_SHUFFLED) != 0 && length / width % 8 == 0) {
        bytes = Shuffles.undoBits(bytes, width);
      }
      out.writeBytes(bytes);
    }
    return out.toByteArray();
  }

  /** Reads a size and as many bytes, which are stored as they are if packing saved nothing. */
  private static byte[] piece(Codec codec, ByteBuffer in, int length) {
    int stored = in.getInt();
    return stored == length ? next(in, length) : codec.unpack(in, stored, length);
  }

  static byte[] next(ByteBuffer in, int length) {
    Objects.checkFromIndexSize(0, length, in.remaining());
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }

  /** Returns a size that a filter states, unless it is impossible. */
  static int size(long stated, int most) {
    Flaw.unless(stated > 0 && stated <= most, "a filter states an impossible size");
    return (int) stated;
  }
}
