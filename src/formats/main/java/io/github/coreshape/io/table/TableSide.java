package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.storage.Dims;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows or the columns of a table, and the modes that their levels of labels make. In a wide
 * table, a single level stays in the order of the file, and with none the place is the index.
 */
final class TableSide {
  /**
   * The totals that lack their inner labels and have no index, by how many rows or columns come
   * before them.
   */
  final Map<Long, TableTotals.Total> margins = new LinkedHashMap<>();

  final List<IndexColumn> modes = new ArrayList<>();

  /** The number of rows or columns in the file. */
  long count;

  private final Sheet sheet;
  private final boolean wide;
  private final List<Integer> inFileOrder;

  /** The labels of a wide table, which are all needed to tell which levels are. */
  private final List<SheetRow> members = new ArrayList<>();

  private long placed;
  private boolean merged;

  /** Takes the cell and the name of each level. A name may be empty. */
  TableSide(Sheet sheet, List<Integer> cells, List<String> names, boolean wide) {
    this.sheet = sheet;
    this.wide = wide;
    inFileOrder = cells.stream().sorted().toList();
    cells.forEach(cell -> modes.add(new IndexColumn(sheet, cell, names.get(modes.size()))));
  }

  /** Takes note of the next row or column. */
  void see(SheetRow given) {
    SheetRow row = completed(given);
    if (row == null) {
      margins.put(count, new TableTotals.Total(marginName(given), TableTotals.Sign.MARGIN));
    } else if (!wide) {
      modes.forEach(mode -> mode.see(row));
    } else if (!modes.isEmpty()) {
      members.add(unmerged(row));
    }
    count++;
  }

  /** Returns null for a margin, unless it is kept as data: then its name fills its empty labels. */
  private @Nullable SheetRow completed(SheetRow row) {
    if (inFileOrder.size() < 2
        || !row.get(inFileOrder.get(inFileOrder.size() - 1)).isEmpty()
        || !TableTotals.isMargin(inFileOrder.stream().map(row::get).toList())) {
      return row;
    }
    List<String> cells = new ArrayList<>(row.cells());
    inFileOrder.stream()
        .filter(n -> row.get(n).isEmpty())
        .forEach(n -> cells.set(n, marginName(row)));
    return sheet.options().totals() == ReadOptions.Totals.KEEP
        ? new SheetRow(row.line(), cells)
        : null;
  }

  private String marginName(SheetRow row) {
    return inFileOrder.stream().map(row::get).collect(Collectors.joining(" ")).strip();
  }

  /** Gives empty outer labels those of the member before, as merged cells mean. */
  private SheetRow unmerged(SheetRow row) {
    List<String> cells = new ArrayList<>();
    inFileOrder.forEach(n -> cells.add(sheet.decoded(row, row.get(n))));
    for (int n = 0; n < Math.min(row.indent(), cells.size() - 1) && !members.isEmpty(); n++) {
      cells.set(n, members.get(members.size() - 1).get(n));
      merged = true;
    }
    return new SheetRow(row.line(), cells);
  }

  /** Gives each label its index, after all were seen. */
  void number(Decimal mark) {
    long entries = count - margins.size();
    if (entries == 0 && !modes.isEmpty()) {
      throw new BadInputException(
          "%s has only totals: save the table with its entries.", sheet.name());
    } else if (merged) {
      sheet
          .options()
          .note(
              "In %s, an empty label was taken to repeat the one before, as in merged cells.",
              sheet.name());
    }
    if (wide && modes.size() > 1) {
      dropNeedless();
    }
    if (wide && modes.size() < 2) {
      if (modes.isEmpty()) {
        modes.add(new IndexColumn(sheet, 0, ""));
      }
      modes.get(0).keep(members);
      return;
    }
    members.forEach(member -> modes.forEach(mode -> mode.see(member)));
    modes.forEach(mode -> mode.sort(mark));
    // "Oslo" and "OSLO" are one label if just that gives each cell one row.
    if (!wide && Dims.cells(dims()) != (double) entries) {
      double joined = Dims.cells(modes.stream().mapToLong(IndexColumn::sizeIgnoringCase).toArray());
      modes.forEach(mode -> mode.settleCase(joined == (double) entries));
    }
  }

  private void dropNeedless() {
    List<Integer> needed =
        LabelSigns.needed(
            inFileOrder.stream()
                .map(n -> members.stream().map(member -> member.get(n)).toList())
                .toList());
    List<String> spare =
        inFileOrder.stream().filter(n -> !needed.contains(n)).map(members.get(0)::get).toList();
    if (modes.removeIf(mode -> !needed.contains(mode.column))) {
      sheet
          .options()
          .note(
              "In %s, labels such as %s became no mode, as the others tell all values apart.",
              sheet.name(), Messages.quoteAll(spare));
    }
  }

  /** Writes the indices of the next row or column, and tells whether it has any. */
  boolean place(SheetRow given, long[] index) {
    SheetRow row = completed(given);
    if (row == null) {
      return false;
    } else if (placed == count - margins.size()) {
      throw sheet.changed();
    }
    boolean inOrder = wide && modes.size() == 1;
    for (int n = 0; n < modes.size(); n++) {
      index[n] = inOrder ? placed : modes.get(n).index(wide ? members.get((int) placed) : row);
    }
    placed++;
    return true;
  }

  long[] dims() {
    return modes.stream()
        .mapToLong(mode -> inFileOrder.isEmpty() ? count : mode.labels().size())
        .toArray();
  }
}
