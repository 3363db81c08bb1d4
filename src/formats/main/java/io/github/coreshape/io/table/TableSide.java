package io.github.coreshape.io.table;

import static io.github.coreshape.io.file.Messages.quoteAll;

import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.array.Axis;
import io.github.coreshape.storage.Dims;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The rows or the columns of a table, here called its members, and the modes that their levels of
 * labels make. In a wide table with one level or none, each member is an index, in the file's
 * order.
 */
final class TableSide {
  final List<IndexColumn> levels = new ArrayList<>();

  /** The members that are no totals, as far as that is known. */
  final BitSet kept = new BitSet();

  /** The names of the members that may be totals and that lack their inner labels. */
  final Map<Integer, String> margins = new TreeMap<>();

  private final Sheet sheet;
  private final boolean wide;
  private @Nullable SheetRow previous;
  private boolean merged;

  /** Takes the name of each level, which may be empty. */
  TableSide(Sheet sheet, List<String> names, boolean wide) {
    this.sheet = sheet;
    this.wide = wide;
    for (String name : wide && names.isEmpty() ? List.of("") : names) {
      levels.add(new IndexColumn(sheet, name, wide && names.size() <= 1));
    }
  }

  /** Takes the labels of the next member. */
  void add(SheetRow given) {
    boolean lacksInner = wide ? given.width() < levels.size() : given.cells().contains("");
    String name = lacksInner ? String.join(" ", given.cells()).strip() : "";
    SheetRow labels = given;
    if (lacksInner && TableTotals.isMargin(name, "")) {
      margins.put(kept.length(), name);
      labels = given.filledIn(levels.size(), level -> name); // For the case that it is data.
    } else {
      if (wide && previous != null && levels.size() > 1 && given.indent() > 0) {
        merged = true;
        labels = given.filledIn(Math.min(given.indent(), levels.size() - 1), previous::get);
      }
      previous = labels;
    }
    for (int level = 0; level < levels.size(); level++) {
      levels.get(level).add(labels, level);
    }
    kept.set(kept.length());
  }

  /** Returns the modes, after all members were added. Totals and needless levels are left out. */
  List<Axis> modes(Decimal mark, TableTotals totals) {
    totals.removeMargins();
    if (kept.isEmpty()) {
      throw sheet.refusal("has only totals: save the table with its entries");
    } else if (merged) {
      sheet.note("has empty labels, which were taken to repeat the one before, as merged cells do");
    }
    if (wide && levels.size() > 1) {
      dropNeedless();
    }
    levels.forEach(totals::removeAlong);
    if (wide && levels.size() == 1) {
      levels.get(0).keep(kept);
    } else {
      levels.forEach(level -> level.sort(kept, mark));
    }
    // "Oslo" and "OSLO" are one label if just that gives each cell one row.
    if (!wide && !fills(label -> label)) {
      boolean join = fills(IndexColumn::fold);
      levels.forEach(level -> level.settleCase(join));
    }
    return levels.stream().map(IndexColumn::axis).toList();
  }

  private boolean fills(Function<String, ?> key) {
    return Dims.cells(levels.stream().mapToLong(level -> level.size(key)).toArray())
        == kept.cardinality();
  }

  private void dropNeedless() {
    List<Integer> needed =
        LabelSigns.needed(levels.stream().map(level -> level.labels(kept)).toList());
    List<IndexColumn> spare =
        levels.stream().filter(level -> !needed.contains(levels.indexOf(level))).toList();
    if (levels.removeAll(spare)) {
      sheet.note(
          "has labels such as %s that became no mode, as the others tell all values apart",
          quoteAll(spare.stream().map(level -> level.spellings.get(0)).toList()));
    }
  }

  /** Visits the members that are kept, each with its indices in {@code index}, from a place on. */
  void forEach(long[] index, int from, IntConsumer visitor) {
    for (int member = kept.nextSetBit(0); member >= 0; member = kept.nextSetBit(member + 1)) {
      for (int level = 0; level < levels.size(); level++) {
        index[from + level] = levels.get(level).index(member);
      }
      visitor.accept(member);
    }
  }
}
