package io.github.coreshape.fit.missing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleBiFunction;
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
  /** The share of the entries that one fold holds back: the rest is nearly the same problem. */
  private static final double HELD_SHARE = 0.1;

  /** Folds are added up to this many boxes or lone entries, which give an error to about 5%. */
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

  private static final int LEAST_TO_CHOOSE_BY = 10;

  /**
   * One way to part the entries. Slices with few observed entries are the hardest to guess and hold
   * many of the gaps, but they have little to hold back. So the held-back entries come in classes,
   * by how thin their slices are.
   *
   * @param held each class, with its share of the gaps
   */
  record Fold(Observed fitted, Map<Observed, Double> held) {
    /** Returns the weight with which each entry of a class speaks for the gaps. */
    double perGap(Observed entries) {
      return held.getOrDefault(entries, 0.0) / entries.count();
    }

    /** Does the same, but a class that has so few entries that it would choose by chance gets 0. */
    double toChooseBy(Observed entries) {
      int most = held.keySet().stream().mapToInt(Observed::count).max().orElse(0);
      return entries.count() < Math.min(most, LEAST_TO_CHOOSE_BY) ? 0 : perGap(entries);
    }
  }

  final Observed all;
  final List<Fold> folds = new ArrayList<>();

  /** The fewest entries that have held the error of an attempt. Larger ones may absorb them. */
  double evenness = Double.POSITIVE_INFINITY;

  private final Random random = new Random(1);
  private final GapPattern gaps;
  private final List<int[]> boxes;
  private final int wanted;

  /** The count of independent pieces that one fold is worth. */
  private final double pieces;

  /** The places that some fold holds back. */
  private final BitSet used = new BitSet();

  HoldOut(Observed all) {
    this.all = all;
    gaps = new GapPattern(all, random);
    wanted = (int) Math.min(all.count() - 1, Math.ceil(HELD_SHARE * all.count()));
    boxes = new ArrayList<>(gaps.boxes(Math.max(1, wanted / gaps.density())));
    boxes.sort(Comparator.comparingInt(box -> -GapPattern.volume(box)));
    double volume = boxes.stream().mapToInt(GapPattern::volume).average().orElseThrow();
    folds.add(choose());
    Fold first = folds.get(0);
    // That of a weighted mean of entries of variance 1.
    double variance =
        first.held.keySet().stream()
            .mapToDouble(of -> Math.pow(first.perGap(of), 2) * of.count())
            .sum();
    pieces = Math.max(1, Math.min(wanted / Math.max(1, gaps.density() * volume), 1 / variance));
    extend(Math.min(MOST_FOLDS, ENOUGH_PIECES / pieces));
  }

  /** Adds folds if only a few entries hold the error, and tells whether it did. */
  boolean widen() {
    int before = folds.size();
    if (HELD_SHARE * before * evenness < ENOUGH_WILD && before < MOST_FOLDS) {
      extend(COVERING_FOLDS);
    }
    return folds.size() > before;
  }

  private void extend(double count) {
    while (folds.size() < count && folds.size() < MOST_ENTRIES / all.count()) {
      folds.add(choose());
    }
  }

  Observed fitted(int fold) {
    return folds.get(fold).fitted();
  }

  /** Returns the entries that no fold holds back. */
  Observed neverHeld() {
    return all.where(entry -> !used.get(gaps.positions[entry]));
  }

  /**
   * Returns the RRE on all held-back entries, given the loss on each class by its fold's number.
   */
  double rre(
      ToDoubleBiFunction<Fold, Observed> weight, ToDoubleBiFunction<Integer, Observed> loss) {
    double lost = 0;
    double energy = 0;
    for (int i = 0; i < folds.size(); i++) {
      for (Observed entries : folds.get(i).held.keySet()) {
        lost += weight.applyAsDouble(folds.get(i), entries) * loss.applyAsDouble(i, entries);
        energy += weight.applyAsDouble(folds.get(i), entries) * entries.energy;
      }
    }
    return lost / (energy > 0 ? energy : folds.size());
  }

  /** Returns about how many independent entries or boxes the held-back error rests on. */
  int pieces() {
    return (int) Math.min(Math.min(all.count(), evenness), pieces * folds.size());
  }

  /** Makes a fold, in which some entry is left to fit. */
  private Fold choose() {
    BitSet places = new BitSet();
    int count = 0;
    // Each box stands for an equal share of the gaps, so a large one is copied less often.
    double copies = random.nextDouble();
    for (int[] box : boxes) {
      int volume = GapPattern.volume(box);
      copies += wanted / (volume == 1 ? 1 : volume * gaps.density()) / boxes.size();
      for (; copies >= 1 && count < 2 * wanted; copies--) {
        count += hold(box, gaps.positions, places);
      }
    }
    int[] smallest = boxes.get(boxes.size() - 1);
    while (count < (wanted + 1) / 2) {
      count += hold(smallest, gaps.positions, places);
    }
    // A few entries may be all that speaks for most of the gaps, so each class gives some.
    for (int thin = 0; thin < GapPattern.CLASSES; thin++) {
      IntStream entries = IntStream.range(0, all.count()).filter(gaps.entriesOf(thin));
      int[] members = entries.map(entry -> gaps.positions[entry]).toArray();
      if (members.length > 0 && Arrays.stream(members).noneMatch(places::get)) {
        count += hold(smallest, members, places);
      }
    }
    if (count == all.count()) {
      places.clear(gaps.positions[0]);
    }
    IntPredicate isHeld = entry -> places.get(gaps.positions[entry]);
    Map<Observed, Double> held = new LinkedHashMap<>();
    for (int thin = 0; thin < GapPattern.CLASSES; thin++) {
      held.put(all.where(isHeld.and(gaps.entriesOf(thin))), gaps.shareOf(thin));
    }
    held.keySet().removeIf(entries -> entries.count() == 0);
    return new Fold(all.where(isHeld.negate()), held);
  }

  /**
   * Holds back a box around one of some entries, at random, and counts the entries that this adds.
   */
  private int hold(int[] box, int[] among, BitSet places) {
    int entry = among[random.nextInt(among.length)];
    for (int tries = 0; tries < MOST_REDRAWS && used.get(entry); tries++) {
      entry = among[random.nextInt(among.length)];
    }
    int corner = 0; // The box is pushed inside the tensor, not cut off.
    for (int mode = 0; mode < box.length; mode++) {
      int start = gaps.index(entry, mode) - random.nextInt(box[mode]);
      corner += Math.max(0, Math.min(start, gaps.dims[mode] - box[mode])) * gaps.strides[mode];
    }
    int added = 0;
    for (int cell : gaps.cells(corner, box)) {
      added += gaps.observed.get(cell) && !places.get(cell) ? 1 : 0;
      places.set(cell);
      used.set(cell);
    }
    return added;
  }
}
