package io.github.coreshape.io.table;

import static io.github.coreshape.io.file.Messages.quoteAll;

import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.ReadOptions.Totals;
import io.github.coreshape.storage.Dims;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows or the columns of a table, and the modes that their levels of labels make. In a wide
 * table, a single level stays in the order of the file, and with none the place is the index.
 */
final class TableSide {
  /** The totals that lack their inner labels and so have no index, by their place in the file. */
  final Map<Long, TableTotals.Total> margins = new LinkedHashMap<>();

  final List<IndexColumn> modes = new ArrayList<>();

  /** The number of rows or columns in the file. */
  long count;

  private final Sheet sheet;
  private final boolean wide;

  /** The labels of a wide table, which are all needed to tell which levels are. */
  private final List<SheetRow> members = new ArrayList<>();

  private long passed;
  private long placed;
  private boolean merged;

  /** Takes the name of each level, which may be empty. */
  TableSide(Sheet sheet, List<String> names, boolean wide) {
    this.sheet = sheet;
    this.wide = wide;
    names.forEach(name -> modes.add(new IndexColumn(sheet, modes.size(), name)));
  }

  /** Takes note of the labels of the next row or column. */
  void see(SheetRow given) {
    SheetRow labels = completed(given);
    if (!labels.equals(given) && sheet.options().totals() != Totals.KEEP) {
      margins.put(count, new TableTotals.Total(name(given), TableTotals.Place.MARGIN));
    } else if (!wide) {
      modes.forEach(mode -> mode.see(labels));
    } else if (!modes.isEmpty()) {
      members.add(unmerged(labels));
    }
    count++;
  }

  /** Fills the empty labels of a margin with its name, for the case that it is kept as data. */
  private SheetRow completed(SheetRow row) {
    boolean lacksInner = wide ? row.width() < row.cells().size() : row.cells().contains("");
    if (!lacksInner || !TableTotals.isMargin(name(row), "")) {
      return row;
    }
    return new SheetRow(
        row.line(),
        row.cells().stream().map(label -> label.isEmpty() ? name(row) : label).toList());
  }

  private static String name(SheetRow labels) {
    return String.join(" ", labels.cells()).strip();
  }

  /** Gives empty outer labels those of the member before, as merged cells mean. */
  private SheetRow unmerged(SheetRow row) {
    int repeated = members.isEmpty() ? 0 : Math.min(row.indent(), modes.size() - 1);
    merged |= repeated > 0;
    IntFunction<String> label =
        n -> n < repeated ? members.get(members.size() - 1).get(n) : sheet.text(row, n);
    return new SheetRow(row.line(), IntStream.range(0, modes.size()).mapToObj(label).toList());
  }

  /** Gives each label its index, after all were seen. */
  void number(Decimal mark) {
    long entries = count - margins.size();
    if (entries == 0 && !modes.isEmpty()) {
      throw sheet.refusal("has only totals: save the table with its entries");
    } else if (merged) {
      sheet.note("has empty labels, which were taken to repeat the one before, as merged cells do");
    }
    if (wide && modes.size() > 1) {
      dropNeedless();
    } else if (wide && modes.isEmpty()) {
      modes.add(new IndexColumn(sheet, 0, ""));
    }
    if (wide && modes.size() == 1) {
      modes.get(0).keep(members, entries);
      return;
    }
    members.forEach(member -> modes.forEach(mode -> mode.see(member)));
    modes.forEach(mode -> mode.sort(mark));
    // "Oslo" and "OSLO" are one label if just that gives each cell one row.
    if (!wide && !fills(entries, IndexColumn::size)) {
      boolean join = fills(entries, IndexColumn::sizeIgnoringCase);
      modes.forEach(mode -> mode.settleCase(join));
    }
  }

  private boolean fills(long entries, ToLongFunction<IndexColumn> length) {
    return Dims.cells(modes.stream().mapToLong(length).toArray()) == (double) entries;
  }

  private void dropNeedless() {
    List<Integer> needed =
        LabelSigns.needed(
            modes.stream().map(mode -> SheetRow.column(members, mode.level)).toList());
    List<IndexColumn> spare = modes.stream().filter(mode -> !needed.contains(mode.level)).toList();
    if (modes.removeAll(spare)) {
      sheet.note(
          "has labels such as %s that became no mode, as the others tell all values apart",
          quoteAll(spare.stream().map(mode -> members.get(0).get(mode.level)).toList()));
    }
  }

  /** Writes the indices of the next row or column, or returns it if it is a margin. */
  TableTotals.@Nullable Total place(SheetRow given, long[] index) {
    if (passed == count) {
      throw sheet.changed();
    }
    TableTotals.Total margin = margins.isEmpty() ? null : margins.get(passed);
    passed++;
    if (margin == null && wide && modes.size() == 1) {
      index[0] = placed++;
    } else if (margin == null) {
      SheetRow labels = wide ? members.get((int) placed++) : completed(given);
      for (int n = 0; n < modes.size(); n++) {
        index[n] = modes.get(n).index(labels);
      }
    }
    return margin;
  }

  void checkAllPlaced() {
    if (passed < count) {
      throw sheet.changed();
    }
  }
}
