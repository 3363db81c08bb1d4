package io.github.coreshape.io.hdf5;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Shuffles;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A filter that a dataset's chunks went through. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Filter(int id, String name, int[] settings) {
  /** Reads a pipeline of filters, in the order in which they were applied. */
  static List<Filter> pipeline(Hdf5Fields message) {
    boolean old = message.version(2, "filter pipelines") == 1;
    int count = message.u8();
    message.skip(old ? 6 : 0);
    List<Filter> filters = new ArrayList<>();
    while (filters.size() < count) {
      int id = message.u16();
      int nameBytes = old || id >= 256 ? message.u16() : 0;
      int[] settings = new int[message.skip(2).u16()];
      filters.add(new Filter(id, message.text(nameBytes).split("[;:]", 2)[0], settings));
      Arrays.setAll(settings, i -> (int) message.u32());
      message.skip(old ? settings.length % 2 * 4L : 0);
    }
    return filters;
  }

  /** Undoes a filter, by its number with the HDF Group, into at most so many bytes. */
  byte[] undo(byte[] in, int most) {
    return switch (id) {
      case 1 -> Codec.ZLIB.unpack(in, most);
      case 2 -> Shuffles.undoBytes(in, settings[0]);
      case 3 -> fletcher32(in);
      case 4 -> Szip.decode(in, settings, most);
      case 5 -> { // N-bit drops unused bits, and so leaves alone the types that are read here.
        Flaw.unless(settings[1] != 0, "the N-bit filter does not fit its type");
        yield in;
      }
      case 6 -> ScaleOffset.decode(in, settings, most);
      case 307 -> Codec.BZIP2.unpack(in, most);
      case 32000 -> Codec.LZF.unpack(in, most);
      case 32001 -> BlockFilters.blosc(in, most);
      case 32004 -> BlockFilters.lz4(in, most);
      case 32008 -> BlockFilters.bitshuffle(in, settings, most);
      case 32015 -> Codec.ZSTD.unpack(in, most);
      default -> throw Flaw.unsupported("the HDF5 filter " + id + " " + Text.quote(name));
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
