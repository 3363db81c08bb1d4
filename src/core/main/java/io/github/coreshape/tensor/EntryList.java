package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Block;
import java.util.stream.IntStream;

/** Pairs of a position and a value, outside the Java heap. They take 16 bytes each. */
final class EntryList implements AutoCloseable {
  static final int BYTES = Long.BYTES + Double.BYTES;

  /** A pass of the sort writes to up to 2¹¹ places in turn, which all stay in a core's cache. */
  private static final int DIGIT_BITS = 11;

  private final Block positions;
  private final Block values;
  private int count;

  /** Starts an empty list with room for some pairs. */
  EntryList(long room) {
    String what = "A sparse tensor of " + Text.count(room) + " entries";
    Memory.require((double) room * BYTES, what);
    if (room >= Integer.MAX_VALUE) {
      throw new BadInputException("%s is too large: it may have up to 2^31 - 2.", what);
    }
    positions = Block.doubles(room);
    values = Block.doubles(room + 1);
  }

  int count() {
    return count;
  }

  long position(int at) {
    return positions.getLong(at);
  }

  double value(int at) {
    return values.get(at);
  }

  /** Views the values and one more after them as a vector, which must not be closed. */
  Tensor valuesAnd(double last) {
    values.set(count, last);
    return Tensor.owning(values, count + 1L);
  }

  void add(long position, double value) {
    set(count++, position, value);
  }

  private void set(int at, long position, double value) {
    positions.setLong(at, position);
    values.set(at, value);
  }

  /** Returns the first place in a sorted list whose position is at least this. */
  int firstFrom(long position) {
    int low = 0;
    for (int high = count; low < high; ) {
      int middle = (low + high) >>> 1;
      if (position(middle) < position) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /**
   * Cuts a sorted list between two places into about equal shares, and returns where each starts
   * and the last ends. Positions with the same quotient by {@code group} stay together.
   */
  int[] shares(int from, int to, int shares, long group) {
    return IntStream.rangeClosed(0, shares)
        .map(share -> from + (int) ((long) (to - from) * share / shares))
        .map(at -> at == to ? to : Math.max(from, firstFrom(position(at) / group * group)))
        .toArray();
  }

  /**
   * Returns the pairs by rising position, each below {@code size}, with the values of equal
   * positions added up. It replaces this list. A radix sort takes time in line with the count.
   */
  EntryList sorted(long size) {
    EntryList list = this;
    if (IntStream.range(1, count).anyMatch(at -> position(at - 1) > position(at))) {
      EntryList spare = new EntryList(count);
      for (int shift = 0; (size - 1) >> shift > 0; shift += DIGIT_BITS) {
        EntryList earlier = list;
        list = earlier.byDigit(shift, spare);
        spare = earlier;
      }
      spare.close();
    }
    list.addUpRepeats();
    return list;
  }

  private EntryList byDigit(int shift, EntryList into) {
    Progress.check();
    int mask = (1 << DIGIT_BITS) - 1;
    int[] next = new int[mask + 2];
    for (int at = 0; at < count; at++) {
      next[1 + (int) (position(at) >> shift & mask)]++;
    }
    for (int digit = 0; digit < mask; digit++) {
      next[digit + 1] += next[digit];
    }
    for (int at = 0; at < count; at++) {
      long position = position(at);
      into.set(next[(int) (position >> shift & mask)]++, position, value(at));
    }
    into.count = count;
    return into;
  }

  private void addUpRepeats() {
    int all = count;
    count = 0;
    for (int at = 0; at < all; at++) {
      if (count > 0 && position(count - 1) == position(at)) {
        values.set(count - 1, value(count - 1) + value(at));
      } else {
        add(position(at), value(at));
      }
    }
  }

  @Override
  public void close() {
    positions.close();
    values.close();
  }
}
