package io.github.coreshape.fit.missing;

import static io.github.coreshape.fit.missing.GapPattern.volume;

import java.util.ArrayList;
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
 * not. So this holds back boxes with the lengths of those around the gaps, at random places. Where
 * that makes only a few boxes, it is done several times over. The choice depends on the places of
 * the gaps alone.
 */
final class HoldOut {
  private static final long SEED = 1;

  /**
   * The share of the observed entries that one fold holds back: the rest is nearly the same
   * problem.
   */
  private static final double HELD_SHARE = 0.1;

  /**
   * Folds are added until they hold back this many boxes or lone entries, which give an error to
   * about 5%.
   */
  private static final int ENOUGH_PIECES = 1000;

  /** Each fold costs a search, and more than these gain little. */
  private static final int MOST_FOLDS = 6;

  /** If the folds catch fewer of the entries that hold the error, they must cover nearly all. */
  private static final int ENOUGH_WILD = 30;

  /** So many folds hold back nine tenths of the entries between them. */
  private static final int COVERING_FOLDS = 9;

  /** To limit the time, all folds together fit no more entries than this, unless one does. */
  private static final int MOST_ENTRIES = 4_000_000;

  /** A place that some fold has is drawn again this often, or folds would miss the same entries. */
  private static final int MOST_REDRAWS = 8;

  private final Random random = new Random(SEED);
  private final Observed all;
  private final GapPattern gaps;
  private final List<int[]> boxes;
  private final double[] shares;
  private final int wanted;
  private final List<BitSet> folds = new ArrayList<>();

  /** The count of independent pieces that one fold is worth. */
  private final double pieces;

  /** What some fold holds back. */
  private final BitSet used = new BitSet();

  private int heldCount;

  HoldOut(Observed all) {
    this.all = all;
    gaps = new GapPattern(all, random);
    shares = gaps.shareOfClasses();
    wanted = (int) Math.min(all.count() - 1, Math.ceil(HELD_SHARE * all.count()));
    boxes = new ArrayList<>(gaps.boxes());
    boxes.forEach(this::shrink);
    boxes.sort(Comparator.comparingInt(box -> -volume(box)));
    double perBox =
        gaps.density() * boxes.stream().mapToInt(GapPattern::volume).average().orElse(1);
    int[] perClass = new int[shares.length];
    for (byte thinness : gaps.classOfEntry) {
      perClass[thinness]++;
    }
    double variance = 0; // Of a weighted mean of pieces of variance 1.
    for (int i = 0; i < shares.length; i++) {
      variance += shares[i] * shares[i] / Math.max(1, HELD_SHARE * perClass[i]);
    }
    pieces = Math.max(1, Math.min(wanted / Math.max(1, perBox), 1 / variance));
    do {
      folds.add(choose());
    } while (pieces() < ENOUGH_PIECES
        && folds.size() < Math.min(MOST_FOLDS, MOST_ENTRIES / all.count()));
  }

  /** Adds folds if only this many entries hold the error, and tells whether it did. */
  boolean widen(double evenness) {
    int before = folds.size();
    if (HELD_SHARE * before * evenness < ENOUGH_WILD && before < MOST_FOLDS) {
      while (folds.size() < Math.min(COVERING_FOLDS, MOST_ENTRIES / all.count())) {
        folds.add(choose());
      }
    }
    return folds.size() > before;
  }

  List<Fold> folds() {
    return folds.stream().map(held -> new Fold(all, in(held), gaps.classOfEntry, shares)).toList();
  }

  /** Returns the entries that no fold holds back. */
  Observed neverHeld() {
    return all.where(in(used).negate());
  }

  /** Returns about how many independent entries or boxes are held back in all. */
  int pieces() {
    return (int) Math.min(all.count(), pieces * folds.size());
  }

  private IntPredicate in(BitSet held) {
    return entry -> held.get(gaps.positions[entry]);
  }

  /** Shortens the sides that do not span their mode, or else all, until a box fits in a fold. */
  private void shrink(int[] box) {
    while (volume(box) > Math.max(1, wanted / gaps.density())) {
      IntStream.range(0, box.length)
          .filter(mode -> box[mode] > 1)
          .boxed()
          .max(
              Comparator.<Integer, Boolean>comparing(mode -> box[mode] < gaps.dims[mode])
                  .thenComparing(mode -> box[mode]))
          .ifPresent(mode -> box[mode] -= 1 + box[mode] / 16);
    }
  }

  /** Returns the places of one fold. Some entry is left to fit. */
  private BitSet choose() {
    BitSet held = new BitSet();
    heldCount = 0;
    // Each box stands for an equal share of the gaps, so a large one is copied less often.
    double copies = random.nextDouble();
    for (int[] box : boxes) {
      double each = volume(box) == 1 ? 1 : volume(box) * gaps.density();
      copies += wanted / each / boxes.size();
      for (; copies >= 1 && heldCount < 2 * wanted; copies--) {
        hold(box, held);
      }
    }
    while (heldCount < (wanted + 1) / 2) {
      hold(boxes.get(boxes.size() - 1), held);
    }
    if (heldCount == all.count()) {
      held.clear(gaps.positions[0]);
    }
    used.or(held);
    return held;
  }

  /** Holds back a box around a random entry. It is pushed inside the tensor, not cut off. */
  private void hold(int[] box, BitSet held) {
    int entry = gaps.positions[random.nextInt(all.count())];
    for (int tries = 0; tries < MOST_REDRAWS && (used.get(entry) || held.get(entry)); tries++) {
      entry = gaps.positions[random.nextInt(all.count())];
    }
    int corner = 0;
    for (int mode = 0; mode < box.length; mode++) {
      int start = gaps.index(entry, mode) - random.nextInt(box[mode]);
      corner += Math.max(0, Math.min(start, gaps.dims[mode] - box[mode])) * gaps.strides[mode];
    }
    gaps.all(
        corner,
        box,
        0,
        cell -> {
          if (gaps.observed.get(cell) && !held.get(cell)) {
            held.set(cell);
            heldCount++;
          }
          return true;
        });
  }
}
