package io.github.coreshape.storage;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Ledger;
import java.util.Objects;

/**
 * Entries with an index for each mode, outside the Java heap. Sorted, they form a tree: a node at
 * depth d is a run of entries whose first d indices agree.
 */
public final class EntryList implements AutoCloseable {
  /** A pass of the sort writes to up to 2¹⁵ places in turn, which all stay in the cache. */
  private static final int DIGIT_BITS = 15;

  final long[] dims;
  private final long room;
  private final Block indices;
  final Block values;
  private int count;

  /** For each entry of a sorted list, how many leading indices it shares with the one before. */
  private byte[] shared = {};

  /** Starts an empty list with room for some entries of a tensor of these lengths. */
  public EntryList(long[] dims, long room) {
    Dims.size(dims);
    String what = "A sparse tensor of " + Text.count(room) + " entries";
    Ledger.require((double) room * bytes(dims.length), what);
    if (room >= Integer.MAX_VALUE) {
      throw new BadInputException("%s is too large: it may have up to 2^31 - 2.", what);
    }
    this.dims = dims.clone();
    this.room = room;
    indices = Block.doubles((room * dims.length + 1) / 2);
    values = Block.doubles(room + 1);
  }

  static int bytes(int order) {
    return order * Integer.BYTES + Double.BYTES;
  }

  int count() {
    return count;
  }

  int index(int at, int mode) {
    return indices.getInt((long) at * dims.length + mode);
  }

  double value(int at) {
    return values.get(at);
  }

  /** Returns the row-major position of an entry within its node at a depth. */
  long position(int at, int depth) {
    long position = 0;
    for (int mode = depth; mode < dims.length; mode++) {
      position = position * dims[mode] + index(at, mode);
    }
    return position;
  }

  /** Adds an entry, whose index is inside the tensor. */
  public void add(long[] index, double value) {
    Objects.checkIndex(count, room);
    for (int mode = 0; mode < dims.length; mode++) {
      indices.setInt((long) count * dims.length + mode, (int) index[mode]);
    }
    values.set(count++, value);
  }

  private void copy(int at, EntryList into, int place) {
    for (int mode = 0; mode < dims.length; mode++) {
      into.indices.setInt((long) place * dims.length + mode, index(at, mode));
    }
    into.values.set(place, value(at));
  }

  /** Tells whether an entry of a sorted list is in the same node at a depth as the one before. */
  boolean continues(int at, int depth) {
    return at < count && shared[at] >= depth;
  }

  /** Returns the first place in a sorted list whose index starts with this one or a later one. */
  int firstFrom(long... start) {
    int low = 0;
    for (int high = count; low < high; ) {
      int middle = (low + high) >>> 1;
      int mode = 0;
      while (mode < start.length - 1 && index(middle, mode) == start[mode]) {
        mode++;
      }
      if (index(middle, mode) < start[mode]) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /**
   * Cuts a sorted list between two places into about equal shares, and returns where each starts
   * and the last ends. The nodes at a depth stay whole.
   */
  int[] shares(int from, int to, int shares, int depth) {
    int[] cuts = new int[shares + 1];
    cuts[0] = from;
    for (int share = 1; share <= shares; share++) {
      int at = Math.max(cuts[share - 1], from + (int) ((long) (to - from) * share / shares));
      while (at < to && continues(at, depth)) {
        at++;
      }
      cuts[share] = at;
    }
    return cuts;
  }

  /**
   * Returns the entries by rising index, with the values of equal indices added up. It replaces
   * this list. A radix sort takes time in line with the count.
   */
  EntryList sorted() {
    int inOrder = 0;
    while (!isSortedFrom(inOrder)) {
      inOrder++;
    }
    EntryList list = this;
    EntryList spare = new EntryList(dims, inOrder == 0 ? 0 : count);
    for (int mode = inOrder - 1; mode >= 0; mode--) {
      for (int shift = 0; (dims[mode] - 1) >> shift > 0; shift += DIGIT_BITS) {
        EntryList earlier = list;
        list = earlier.byDigit(mode, shift, spare);
        spare = earlier;
      }
    }
    spare.close();
    list.addUpRepeats();
    return list;
  }

  private boolean isSortedFrom(int first) {
    for (int at = 1; at < count; at++) {
      int mode = firstDifference(at - 1, at, first);
      if (mode < dims.length && index(at - 1, mode) > index(at, mode)) {
        return false;
      }
    }
    return true;
  }

  private int firstDifference(int a, int b, int from) {
    int mode = from;
    while (mode < dims.length && index(a, mode) == index(b, mode)) {
      mode++;
    }
    return mode;
  }

  private EntryList byDigit(int mode, int shift, EntryList into) {
    Progress.check();
    int mask = (1 << DIGIT_BITS) - 1;
    int[] next = new int[mask + 2];
    for (int at = 0; at < count; at++) {
      next[1 + (index(at, mode) >> shift & mask)]++;
    }
    for (int digit = 0; digit < mask; digit++) {
      next[digit + 1] += next[digit];
    }
    for (int at = 0; at < count; at++) {
      copy(at, into, next[index(at, mode) >> shift & mask]++);
    }
    into.count = count;
    return into;
  }

  private void addUpRepeats() {
    int all = count;
    shared = new byte[all];
    count = Math.min(1, all);
    for (int at = 1; at < all; at++) {
      int same = firstDifference(count - 1, at, 0);
      if (same == dims.length) {
        values.set(count - 1, value(count - 1) + value(at));
      } else {
        shared[count] = (byte) same;
        copy(at, this, count++);
      }
    }
  }

  @Override
  public void close() {
    indices.close();
    values.close();
  }
}
