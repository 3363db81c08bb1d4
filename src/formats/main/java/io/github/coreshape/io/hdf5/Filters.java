package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Shuffles;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The filters that a dataset's chunks went through, to be undone from the last to the first. */
final class Filters {
  static final int MOST_CHUNK_BYTES = 1 << 30;

  /** Undoes a filter. Its result is refused if it would be longer than {@code most}. */
  private interface Decoder {
    byte[] decode(byte[] in, int[] settings, int most);
  }

  /** By the numbers that the HDF Group has registered. */
  private static final Map<Integer, Decoder> DECODERS =
      Map.ofEntries(
          Map.entry(1, (in, settings, most) -> Codec.ZLIB.unpack(in, most)),
          Map.entry(2, (in, settings, most) -> Shuffles.undoBytes(in, settings[0])),
          Map.entry(3, (in, settings, most) -> fletcher32(in)),
          Map.entry(4, Szip::decode),
          Map.entry(5, (in, settings, most) -> nbit(in, settings)),
          Map.entry(6, ScaleOffset::decode),
          Map.entry(307, (in, settings, most) -> Codec.BZIP2.unpack(in, most)),
          Map.entry(32000, (in, settings, most) -> Codec.LZF.unpack(in, most)),
          Map.entry(32001, (in, settings, most) -> BlockFilters.blosc(in, most)),
          Map.entry(32004, (in, settings, most) -> BlockFilters.lz4(in, most)),
          Map.entry(32008, BlockFilters::bitshuffle),
          Map.entry(32015, (in, settings, most) -> Codec.ZSTD.unpack(in, most)));

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Step(int id, String name, int[] settings) {}

  private final List<Step> steps = new ArrayList<>();

  Filters(@Nullable Hdf5Fields message) {
    if (message == null) {
      return;
    }
    boolean old = message.version(2, "filter pipelines") == 1;
    int count = message.u8();
    message.skip(old ? 6 : 0);
    while (steps.size() < count) {
      int id = message.u16();
      int nameBytes = old || id >= 256 ? message.u16() : 0;
      int[] settings = new int[message.skip(2).u16()];
      steps.add(new Step(id, message.text(nameBytes), settings));
      Arrays.setAll(settings, i -> (int) message.u32());
      message.skip(old ? settings.length % 2 * 4L : 0);
    }
  }

  /** Returns a chunk of {@code bytes} bytes. {@code skipped} has a bit for each filter left out. */
  byte[] decode(byte[] stored, int skipped, int bytes) {
    int most = bytes + bytes / 2 + 4096; // Between two filters, a chunk may be a little longer.
    byte[] chunk = stored;
    for (int i = steps.size() - 1; i >= 0; i--) {
      if ((skipped >> i & 1) == 0) {
        Step step = steps.get(i);
        Decoder decoder = DECODERS.get(step.id);
        if (decoder == null) {
          throw Flaw.unsupported(
              "the HDF5 filter " + step.id + " " + Messages.quote(step.name.split("[;:]", 2)[0]));
        }
        chunk = decoder.decode(chunk, step.settings, most);
      }
    }
    Flaw.unless(chunk.length == bytes, "a chunk has the wrong size");
    return chunk;
  }

  /** Checks and removes two sums of 16-bit words modulo 65535. */
  private static byte[] fletcher32(byte[] in) {
    int length = in.length - 4;
    int stated = ByteBuffer.wrap(in).order(ByteOrder.LITTLE_ENDIAN).getInt(length);
    long sum = 0;
    long sumOfSums = 0;
    for (int at = 0; at < length; at += 2) {
      sum += (in[at] & 0xff) << 8 | (at + 1 < length ? in[at + 1] & 0xff : 0);
      sumOfSums += sum;
      if (at % (1 << 20) == 0) {
        sum %= 65535;
        sumOfSums %= 65535;
      }
    }
    boolean right = false;
    // HDF5 before 1.6.3 swapped the bytes of each sum.
    for (int sums : new int[] {stated, Integer.rotateLeft(Integer.reverseBytes(stated), 16)}) {
      right |= (sum - (sums & 0xffff)) % 65535 == 0 && (sumOfSums - (sums >>> 16)) % 65535 == 0;
    }
    Flaw.unless(right, "the checksum of a chunk is wrong");
    return Arrays.copyOf(in, length);
  }

  /** The N-bit filter drops unused bits, and so leaves alone the types that are read here. */
  private static byte[] nbit(byte[] in, int[] settings) {
    if (settings[1] == 0) {
      throw Flaw.unsupported("the N-bit filter");
    }
    return in;
  }
}
