package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Chooses the observed entries to hold back, so that they are as hard to guess as the gaps.
 *
 * <p>A lone gap has observed neighbours on all sides, and a gap inside a missing fiber or block has
 * not. So this draws some gaps, measures the box of gaps around each, and holds back boxes of the
 * same lengths at random places. The choice depends on the places of the gaps alone.
 */
final class HoldOut {
  private static final long SEED = 1;

  /** The share of the observed entries that is held back. */
  private static final double SHARE = 0.1;

  /** How many gaps have their box measured. */
  private static final int BOXES = 256;

  /** How many gaps are asked whether their neighbour is a gap too. */
  private static final int PROBES = 20_000;

  /** More neighbouring gaps than chance, by this many standard deviations, are a pattern. */
  private static final double SIGNIFICANT = 4;

  private final Random random = new Random(SEED);
  private final int[] dims;
  private final int[] strides;
  private final int size;

  /** The observed entries' places in the tensor without its empty slices. */
  private final int[] positions;

  private final BitSet observed = new BitSet();
  private final BitSet held = new BitSet();
  private int heldCount;

  private HoldOut(Observed entries) {
    dims = new int[entries.dims.length];
    positions = new int[entries.count()];
    for (int mode = 0; mode < dims.length; mode++) {
      int[] renumbered = entries.perSlice(mode);
      for (int i = 0; i < renumbered.length; i++) {
        renumbered[i] = renumbered[i] > 0 ? dims[mode]++ : -1;
      }
      int[] indices = entries.indices(mode);
      for (int entry = 0; entry < positions.length; entry++) {
        positions[entry] = positions[entry] * dims[mode] + renumbered[indices[entry]];
      }
    }
    Arrays.stream(positions).forEach(observed::set);
    strides = new int[dims.length];
    Arrays.setAll(strides, mode -> volume(Arrays.copyOfRange(dims, mode + 1, dims.length)));
    size = volume(dims);
  }

  /** Tells by its number in the list whether an entry is held back. Some entry is not. */
  static IntPredicate of(Observed entries) {
    HoldOut holdOut = new HoldOut(entries);
    holdOut.choose();
    return entry -> holdOut.held.get(holdOut.positions[entry]);
  }

  private void choose() {
    int wanted = (int) Math.min(positions.length - 1, Math.ceil(SHARE * positions.length));
    double density = (double) positions.length / size;
    List<int[]> boxes = boxes();
    boxes.forEach(box -> shrink(box, wanted / density));
    boxes.sort(Comparator.comparingInt(box -> -volume(box)));
    // Each box stands for an equal share of the gaps, so a large one is copied less often.
    double copies = 0.5;
    for (int[] box : boxes) {
      copies += wanted / density / boxes.size() / volume(box);
      for (; copies >= 1 && heldCount < 2 * wanted; copies--) {
        hold(box);
      }
    }
    while (heldCount < (wanted + 1) / 2) {
      hold(boxes.get(boxes.size() - 1));
    }
    if (heldCount == positions.length) {
      held.clear(positions[0]);
    }
  }

  /** Returns the lengths of the boxes around some gaps. */
  private List<int[]> boxes() {
    int[] gaps = randomGaps();
    int[] modes = IntStream.range(0, dims.length).filter(mode -> clusters(gaps, mode)).toArray();
    List<Box> boxes = new ArrayList<>();
    for (int gap : Arrays.copyOf(gaps, modes.length == 0 ? 0 : BOXES)) {
      Progress.check();
      boxes.add(
          boxes.stream()
              .filter(box -> box.holds(gap))
              .findAny()
              .orElseGet(() -> around(gap, modes)));
    }
    if (boxes.isEmpty()) {
      boxes.add(new Box(0));
    }
    return new ArrayList<>(boxes.stream().map(box -> box.lengths).toList());
  }

  /** Draws gaps by their number: gap g lies after the entries i with positions[i] − i ≤ g. */
  private int[] randomGaps() {
    int[] gaps = new int[size == positions.length ? 0 : PROBES];
    for (int i = 0; i < gaps.length; i++) {
      int number = random.nextInt(size - positions.length);
      int low = 0;
      for (int high = positions.length; low < high; ) {
        int middle = (low + high) >>> 1;
        if (positions[middle] - middle <= number) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      gaps[i] = number + low;
    }
    return gaps;
  }

  /** Tells whether gaps follow one another along a mode more often than by chance. */
  private boolean clusters(int[] gaps, int mode) {
    int[] inner = Arrays.stream(gaps).filter(gap -> index(gap, mode) > 0).distinct().toArray();
    long followed = Arrays.stream(inner).filter(gap -> !observed.get(gap - strides[mode])).count();
    double chance = 1 - (double) positions.length / size;
    double expected = chance * inner.length;
    return followed > expected + SIGNIFICANT * Math.sqrt(expected * (1 - chance));
  }

  /**
   * Grows a box on all sides at once, which finds blocks, and along each mode first, for fibers.
   */
  private Box around(int gap, int[] modes) {
    Box largest = new Box(gap).grown(modes);
    for (int mode : modes) {
      Box box = new Box(gap).grown(mode).grown(modes);
      largest = volume(box.lengths) > volume(largest.lengths) ? box : largest;
    }
    return largest;
  }

  /** Shortens the sides that do not span their mode, or else all, until the volume is small. */
  private void shrink(int[] box, double most) {
    while (volume(box) > Math.max(1, most)) {
      IntStream.range(0, box.length)
          .filter(mode -> box[mode] > 1)
          .boxed()
          .max(
              Comparator.<Integer, Boolean>comparing(mode -> box[mode] < dims[mode])
                  .thenComparing(mode -> box[mode]))
          .ifPresent(mode -> box[mode] -= 1 + box[mode] / 16);
    }
  }

  private void hold(int[] box) {
    int corner = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      corner += random.nextInt(dims[mode] - box[mode] + 1) * strides[mode];
    }
    if (volume(box) == 1) {
      corner = positions[random.nextInt(positions.length)];
    }
    all(corner, box, 0, this::holdCell);
  }

  private boolean holdCell(int cell) {
    if (observed.get(cell) && !held.get(cell)) {
      held.set(cell);
      heldCount++;
    }
    return true;
  }

  /** Tests the cells of a box, from a mode on, until one fails. */
  private boolean all(int corner, int[] box, int mode, IntPredicate test) {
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

  private int index(int position, int mode) {
    return position / strides[mode] % dims[mode];
  }

  private static int volume(int[] box) {
    return Arrays.stream(box).reduce(1, (a, b) -> a * b);
  }

  /** A box that holds only gaps. */
  private final class Box {
    int corner;
    final int[] lengths = new int[dims.length];

    Box(int gap) {
      corner = gap;
      Arrays.fill(lengths, 1);
    }

    boolean holds(int gap) {
      return IntStream.range(0, dims.length)
          .allMatch(
              mode -> {
                int offset = index(gap, mode) - index(corner, mode);
                return offset >= 0 && offset < lengths[mode];
              });
    }

    Box grown(int... modes) {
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
