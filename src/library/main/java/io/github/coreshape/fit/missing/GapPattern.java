package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.shapes.ShapeSpace;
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
  /** Slices come in so many classes. Still thinner ones have too little to hold back. */
  static final int CLASSES = 4;

  /** Enough gaps to know any share of them to about 1%. */
  private static final int GAPS_DRAWN = 4096;

  /** Fewer have their box measured, as that visits every cell of it. */
  private static final int BOXES_MEASURED = 256;

  /** More neighbouring gaps than chance, by this many standard deviations, are a pattern. */
  private static final double LEAST_DEVIATIONS = 4;

  /**
   * Nearly empty slices with so few entries in all set no pattern: its copies would empty others.
   */
  private static final int FEW = 100;

  final int[] dims;
  final int[] strides;

  /** The places of the observed entries, as a list and as a set. */
  final int[] positions;

  final BitSet observed = new BitSet();
  private final int[][] classOfSlice;
  private final byte[] classOfEntry;
  private final int[] gaps;

  GapPattern(Observed entries, Random random) {
    dims = new int[entries.x.order()];
    classOfSlice = new int[dims.length][];
    classOfEntry = new byte[entries.count()];
    positions = new int[entries.count()];
    for (int mode = 0; mode < dims.length; mode++) {
      int[] renumbered = entries.perSlice(mode);
      classOfSlice[mode] = classes(Arrays.stream(renumbered).filter(count -> count > 0).toArray());
      for (int i = 0; i < renumbered.length; i++) {
        renumbered[i] = renumbered[i] > 0 ? dims[mode]++ : -1;
      }
      int[] indices = entries.indices(mode);
      for (int entry = 0; entry < positions.length; entry++) {
        positions[entry] = positions[entry] * dims[mode] + renumbered[indices[entry]];
        int ofSlice = classOfSlice[mode][renumbered[indices[entry]]];
        classOfEntry[entry] = (byte) Math.max(classOfEntry[entry], ofSlice);
      }
    }
    Arrays.stream(positions).forEach(observed::set);
    strides = new int[dims.length];
    Arrays.setAll(strides, mode -> volume(Arrays.copyOfRange(dims, mode + 1, dims.length)));
    int count = volume(dims) - positions.length;
    // Gap number g lies after the entries that have at most g gaps before them.
    double[] before =
        IntStream.range(0, positions.length).mapToDouble(i -> positions[i] - i).toArray();
    IntUnaryOperator place = g -> g - Arrays.binarySearch(before, g + 0.5) - 1;
    gaps = count == 0 ? new int[0] : random.ints(GAPS_DRAWN, 0, count).map(place).toArray();
  }

  /**
   * Class 0 has the slices with over a third of the entries that a typical entry's slice has, and
   * each further class is three times thinner.
   */
  private static int[] classes(int[] counts) {
    double squares = Arrays.stream(counts).mapToDouble(count -> (double) count * count).sum();
    double typical = squares / Arrays.stream(counts).sum();
    return Arrays.stream(counts)
        .map(count -> (int) (Math.log(Math.max(1, typical / count)) / Math.log(3)))
        .map(thin -> Math.min(thin, CLASSES - 1))
        .toArray();
  }

  /** Returns the class of the thinnest slice through a place. */
  private int classOf(int position) {
    int thinnest = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      thinnest = Math.max(thinnest, classOfSlice[mode][index(position, mode)]);
    }
    return thinnest;
  }

  /** Tells which entries, by their numbers, are of a class. */
  IntPredicate entriesOf(int thin) {
    return entry -> classOfEntry[entry] == thin;
  }

  /** Returns the share of the gaps in a class. One with none counts a little. */
  double shareOf(int thin) {
    return 1e-9
        + Arrays.stream(gaps).filter(gap -> classOf(gap) == thin).count() / (double) GAPS_DRAWN;
  }

  double density() {
    return (double) positions.length / volume(dims);
  }

  /** Returns the lengths of the box of gaps around each of some gaps, cut down to a volume. */
  List<int[]> boxes(double most) {
    long thinnest = IntStream.range(0, positions.length).filter(entriesOf(CLASSES - 1)).count();
    int[] telling =
        Arrays.stream(gaps).filter(gap -> thinnest > FEW || classOf(gap) < CLASSES - 1).toArray();
    int[] modes = IntStream.range(0, dims.length).filter(n -> clusters(telling, n)).toArray();
    List<Hole> holes = new ArrayList<>();
    for (int gap :
        Arrays.copyOf(telling, modes.length == 0 ? 1 : Math.min(telling.length, BOXES_MEASURED))) {
      Progress.check();
      Optional<Hole> known = holes.stream().filter(hole -> hole.holds(gap)).findAny();
      holes.add(known.orElseGet(() -> new Hole(gap, modes)));
    }
    return holes.stream().map(hole -> shrunk(hole.lengths, most)).toList();
  }

  /** Shortens the longest side that does not span its mode, or else the longest of all. */
  private int[] shrunk(int[] box, double most) {
    while (volume(box) > most) {
      int mode =
          Columns.largest(0, box.length, n -> (box[n] - 1.0) * (box[n] < dims[n] ? 1e10 : 1));
      box[mode] -= 1 + box[mode] / 16;
    }
    return box;
  }

  /** Tells whether gaps follow one another along a mode more often than by chance. */
  private boolean clusters(int[] some, int mode) {
    int[] inner = Arrays.stream(some).filter(gap -> index(gap, mode) > 0).distinct().toArray();
    long followed = Arrays.stream(inner).filter(gap -> !observed.get(gap - strides[mode])).count();
    double expected = (1 - density()) * inner.length;
    return followed > expected + LEAST_DEVIATIONS * Math.sqrt(expected * density());
  }

  /** Returns the places in a box. */
  int[] cells(int corner, int[] box) {
    int[] cells = new int[volume(box)];
    cells[0] = corner;
    for (int mode = 0, done = 1; mode < box.length; done *= box[mode++]) {
      for (int i = done; i < done * box[mode]; i++) {
        cells[i] = cells[i - done] + strides[mode];
      }
    }
    return cells;
  }

  int index(int position, int mode) {
    return position / strides[mode] % dims[mode];
  }

  static int volume(int[] box) {
    return (int) ShapeSpace.coreCost(box);
  }

  /** A box that holds only gaps. */
  private final class Hole {
    int corner;
    final int[] lengths = new int[dims.length];

    /** Grows from a gap on all sides at once, along some modes. */
    Hole(int gap, int[] modes) {
      corner = gap;
      Arrays.fill(lengths, 1);
      for (int before = 0; before < volume(lengths); ) {
        before = volume(lengths);
        for (int mode : modes) {
          add(mode, -1);
          add(mode, lengths[mode]);
        }
      }
    }

    boolean holds(int gap) {
      IntUnaryOperator offset = mode -> index(gap, mode) - index(corner, mode);
      return IntStream.range(0, dims.length)
          .allMatch(n -> offset.applyAsInt(n) >= 0 && offset.applyAsInt(n) < lengths[n]);
    }

    /** Adds the layer at an offset from the corner, if it holds only gaps. */
    private void add(int mode, int offset) {
      int[] layer = lengths.clone();
      layer[mode] = 1;
      int index = index(corner, mode) + offset;
      int start = corner + offset * strides[mode];
      if (index >= 0
          && index < dims[mode]
          && Arrays.stream(cells(start, layer)).noneMatch(observed::get)) {
        corner = Math.min(corner, start);
        lengths[mode]++;
      }
    }
  }
}
