package io.github.coreshape.io.hdf5;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Shuffles;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The filters that a dataset's chunks went through, to be undone from the last to the first. */
final class Filters {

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
      chunk = (skipped >> i & 1) == 0 ? undo(steps.get(i), chunk, most) : chunk;
    }
    Flaw.unless(chunk.length == bytes, "a chunk has the wrong size");
    return chunk;
  }

  /** Undoes a filter, by its number with the HDF Group, into at most so many bytes. */
  private static byte[] undo(Step step, byte[] in, int most) {
    return switch (step.id) {
      case 1 -> Codec.ZLIB.unpack(in, most);
      case 2 -> Shuffles.undoBytes(in, step.settings[0]);
      case 3 -> fletcher32(in);
      case 4 -> Szip.decode(in, step.settings, most);
      case 5 -> { // N-bit drops unused bits, and so leaves alone the types that are read here.
        Flaw.unless(step.settings[1] != 0, "the N-bit filter does not fit its type");
        yield in;
      }
      case 6 -> ScaleOffset.decode(in, step.settings, most);
      case 307 -> Codec.BZIP2.unpack(in, most);
      case 32000 -> Codec.LZF.unpack(in, most);
      case 32001 -> BlockFilters.blosc(in, most);
      case 32004 -> BlockFilters.lz4(in, most);
      case 32008 -> BlockFilters.bitshuffle(in, step.settings, most);
      case 32015 -> Codec.ZSTD.unpack(in, most);
      default -> {
        String name = Text.quote(step.name.split("[;:]", 2)[0]);
        throw Flaw.unsupported("the HDF5 filter " + step.id + " " + name);
      }
    };
  }

  /** Checks and removes two sums of 16-bit words modulo 65535. */
  private static byte[] fletcher32(byte[] in) {
    int length = in.length - 4;
    int stated = ByteBuffer.wrap(in).order(ByteOrder.LITTLE_ENDIAN).getInt(length);
    long sum = 0;
    long sumOfSums = 0;
    for (int at = 0; at < length; at += 2) {
      sum += (in[at] & 0xff) << 8 | (at + 1 < length ? in[at + 1] & 0xff : 0);
      sumOfSums += sum % 65535;
    }
    boolean right =
        (sum - (stated & 0xffff)) % 65535 == 0 && (sumOfSums - (stated >>> 16)) % 65535 == 0;
    Flaw.unless(right, "the checksum of a chunk is wrong");
    return Arrays.copyOf(in, length);
  }
}
