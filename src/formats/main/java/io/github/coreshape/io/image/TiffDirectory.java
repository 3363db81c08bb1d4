package io.github.coreshape.io.image;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.io.function.Uncheck;

/** The tags of one picture in a TIFF or BigTIFF file. Long values are read when asked for. */
final class TiffDirectory {
  private static final int CLASSIC = 42;
  private static final int BIG = 43;

  /** The bytes of a value, by the number of its type. */
  private static final int[] SIZES = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};

  /** The open file, with the size of its offsets. */
  record Bytes(FileChannel channel, long size, ByteOrder order, int word) {
    /** Reads a piece, and refuses one that lies outside the file before it takes memory. */
    ByteBuffer read(long at, long length) {
      Flaw.unless(at >= 0 && length >= 0 && length <= size - at, "it is truncated");
      return Uncheck.get(() -> Source.piece(channel, at, length)).order(order);
    }
  }

  /** A tag's values, or their offset if they do not fit in a word. */
  private record Field(int size, long count, ByteBuffer word) {}

  private static final Field ABSENT = new Field(1, 0, ByteBuffer.allocate(0));

  final Bytes file;
  private final Map<Integer, Field> fields = new HashMap<>();
  private final long length;
  private final long next;

  TiffDirectory(Bytes file, long at) {
    this.file = file;
    int word = file.word;
    int head = word == Long.BYTES ? word : Short.BYTES;
    int entry = 4 + 2 * word;
    length = Math.multiplyExact(unsigned(file.read(at, head), 0, head), (long) entry) + word;
    ByteBuffer entries = file.read(at + head, length);
    for (int from = 0; from + word < length; from += entry) {
      int type = entries.getChar(from + 2);
      long count = unsigned(entries, from + 4, word);
      if (type < SIZES.length && SIZES[type] > 0 && count > 0) {
        ByteBuffer value = entries.slice(from + 4 + word, word).order(file.order);
        fields.put((int) entries.getChar(from), new Field(SIZES[type], count, value));
      }
    }
    next = unsigned(entries, (int) length - word, word);
  }

  /** Follows the chain of directories. */
  static List<TiffDirectory> all(FileChannel channel) throws IOException {
    ByteBuffer start = Source.piece(channel, 0, 8);
    start.order(start.get(0) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    if (start.getShort(2) != CLASSIC && start.getShort(2) != BIG) {
      throw Flaw.unsupported("a variant of TIFF", "save it as a standard TIFF");
    }
    int word = start.getShort(2) == BIG ? Long.BYTES : Integer.BYTES;
    Bytes file = new Bytes(channel, channel.size(), start.order(), word);
    List<TiffDirectory> all = new ArrayList<>();
    Set<Long> seen = new HashSet<>();
    long taken = 0;
    for (long at = unsigned(file.read(word, word), 0, word); at != 0 || all.isEmpty(); ) {
      TiffDirectory directory = new TiffDirectory(file, at);
      taken += directory.length;
      Flaw.unless(seen.add(at) && taken <= file.size, "its pages run in a circle");
      all.add(directory);
      at = directory.next;
    }
    return all;
  }

  static long unsigned(ByteBuffer in, int at, int size) {
    return switch (size) {
      case 1 -> in.get(at) & 0xff;
      case 2 -> in.getChar(at);
      case 4 -> Integer.toUnsignedLong(in.getInt(at));
      default -> in.getLong(at);
    };
  }

  /** Returns how many values a tag has, which is 0 if it is absent. */
  long count(int tag) {
    return fields.getOrDefault(tag, ABSENT).count;
  }

  ByteBuffer bytes(int tag) {
    Field field = fields.getOrDefault(tag, ABSENT);
    long size = Math.multiplyExact(field.count, (long) field.size);
    return size <= file.word
        ? field.word.slice(0, (int) size).order(file.order)
        : file.read(unsigned(field.word, 0, file.word), size);
  }

  LongStream numbers(int tag) {
    ByteBuffer bytes = bytes(tag);
    int size = fields.getOrDefault(tag, ABSENT).size;
    return IntStream.range(0, bytes.limit() / size).mapToLong(n -> unsigned(bytes, n * size, size));
  }

  /** Returns a tag's first value, cut to the range of an int. */
  int number(int tag, int otherwise) {
    long value = numbers(tag).findFirst().orElse(otherwise);
    return value < 0 || value > Integer.MAX_VALUE ? Integer.MAX_VALUE : (int) value;
  }

  String text(int tag) {
    return StandardCharsets.UTF_8.decode(bytes(tag)).toString().replace("\0", "").strip();
  }
}
