package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Measures the pattern of the gaps on a sample of them. It looks at the tensor without its empty
 * slices, about which no fit can learn anything.
 */
final class GapPattern {
  /** Enough gaps to know any share of them to about 1%. */
  private static final int GAPS_DRAWN = 4096;

  /** Fewer have their box measured, as that visits every cell of it. */
  private static final int BOXES_MEASURED = 256;

  /** More neighbouring gaps than chance, by this many standard deviations, are a pattern. */
  private static final double LEAST_DEVIATIONS = 4;

  /** Each class of slices has this many times fewer observed entries than the one before. */
  private static final double CLASS_FACTOR = 3;

  /** Slices 27 times thinner than usual have too little to hold back for a further class. */
  private static final int CLASSES = 4;

  final int[] dims;
  final int[] strides;

  /** The places of the observed entries, as a list and as a set. */
  final int[] positions;

  final BitSet observed = new BitSet();

  /** For each observed entry, the class of its thinnest slice. */
  final byte[] classOfEntry;

  private final int[][] classOfSlice;
  private final int[] gaps;

  GapPattern(Observed entries, Random random) {
    dims = new int[entries.dims.length];
    classOfSlice = new int[dims.length][];
    positions = new int[entries.count()];
    classOfEntry = new byte[entries.count()];
    for (int mode = 0; mode < dims.length; mode++) {
      int[] renumbered = entries.perSlice(mode);
      int[] classes = classes(Arrays.stream(renumbered).filter(count -> count > 0).toArray());
      classOfSlice[mode] = classes;
      for (int i = 0; i < renumbered.length; i++) {
        renumbered[i] = renumbered[i] > 0 ? dims[mode]++ : -1;
      }
      int[] indices = entries.indices(mode);
      for (int entry = 0; entry < positions.length; entry++) {
        int index = renumbered[indices[entry]];
        positions[entry] = positions[entry] * dims[mode] + index;
        classOfEntry[entry] = (byte) Math.max(classOfEntry[entry], classes[index]);
      }
    }
    Arrays.stream(positions).forEach(observed::set);
    strides = new int[dims.length];
    Arrays.setAll(strides, mode -> volume(Arrays.copyOfRange(dims, mode + 1, dims.length)));
    int count = volume(dims) - positions.length;
    gaps = count == 0 ? new int[0] : random.ints(GAPS_DRAWN, 0, count).map(this::gap).toArray();
  }

  /** Class 0 has the slices with over a third of the entries that a typical entry's slice has. */
  private static int[] classes(int[] counts) {
    double typical =
        Arrays.stream(counts).mapToDouble(count -> (double) count * count).sum()
            / Arrays.stream(counts).sum();
    return Arrays.stream(counts)
        .map(count -> (int) (Math.log(Math.max(1, typical / count)) / Math.log(CLASS_FACTOR)))
        .map(thinness -> Math.min(thinness, CLASSES - 1))
        .toArray();
  }

  /** Finds a gap by its number: gap g lies after the entries i with positions[i] − i ≤ g. */
  private int gap(int number) {
    int low = 0;
    for (int high = positions.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (positions[middle] - middle <= number) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return number + low;
  }

  double density() {
    return (double) positions.length / volume(dims);
  }

  /** Returns the share of the gaps that lies in each class of slices. */
  double[] shareOfClasses() {
    double[] shares = new double[CLASSES];
    for (int gap : gaps) {
      int thinness = 0;
      for (int mode = 0; mode < dims.length; mode++) {
        thinness = Math.max(thinness, classOfSlice[mode][index(gap, mode)]);
      }
      shares[thinness] += 1.0 / gaps.length;
    }
    return shares;
  }

  /** Returns the lengths of the box of gaps around each of some gaps. There is at least one. */
  List<int[]> boxes() {
    int[] modes = IntStream.range(0, dims.length).filter(this::clusters).toArray();
    if (modes.length == 0) {
      return List.of(new Hole(0).lengths);
    }
    List<Hole> holes = new ArrayList<>();
    for (int gap : Arrays.copyOf(gaps, BOXES_MEASURED)) {
      Progress.check();
      Optional<Hole> known = holes.stream().filter(hole -> hole.holds(gap)).findAny();
      holes.add(known.orElseGet(() -> new Hole(gap).grown(modes)));
    }
    return holes.stream().map(hole -> hole.lengths).toList();
  }

  /** Tells whether gaps follow one another along a mode more often than by chance. */
  private boolean clusters(int mode) {
    int[] inner = Arrays.stream(gaps).filter(gap -> index(gap, mode) > 0).distinct().toArray();
    long followed = Arrays.stream(inner).filter(gap -> !observed.get(gap - strides[mode])).count();
    double expected = (1 - density()) * inner.length;
    return followed > expected + LEAST_DEVIATIONS * Math.sqrt(expected * density());
  }

  /** Tests the cells of a box, from a mode on, until one fails. */
  boolean all(int corner, int[] box, int mode, IntPredicate test) {
    if (mode == box.length) {
      return test.test(corner);
    }
    for (int i = 0; i < box[mode]; i++) {
      if (!all(corner + i * strides[mode], box, mode + 1, test)) {
        return false;
      }
    }
    return true;
  }

  int index(int position, int mode) {
    return position / strides[mode] % dims[mode];
  }

  static int volume(int[] box) {
    return Arrays.stream(box).reduce(1, (a, b) -> a * b);
  }

  /** A box that holds only gaps. */
  private final class Hole {
    int corner;
    final int[] lengths = new int[dims.length];

    Hole(int gap) {
      corner = gap;
      Arrays.fill(lengths, 1);
    }

    boolean holds(int gap) {
      IntUnaryOperator offset = mode -> index(gap, mode) - index(corner, mode);
      return IntStream.range(0, dims.length)
          .allMatch(n -> offset.applyAsInt(n) >= 0 && offset.applyAsInt(n) < lengths[n]);
    }

    /** Grows on all sides at once, along these modes. */
    Hole grown(int[] modes) {
      for (boolean growing = true; growing; ) {
        growing = false;
        for (int mode : modes) {
          growing |= add(mode, -1);
          growing |= add(mode, lengths[mode]);
        }
      }
      return this;
    }

    /** Adds the layer at an offset from the corner, if it holds only gaps. */
    private boolean add(int mode, int offset) {
      int[] layer = lengths.clone();
      layer[mode] = 1;
      int index = index(corner, mode) + offset;
      int start = corner + offset * strides[mode];
      if (index < 0 || index == dims[mode] || !all(start, layer, 0, cell -> !observed.get(cell))) {
        return false;
      }
      corner = Math.min(corner, start);
      lengths[mode]++;
      return true;
    }
  }
}
