package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.ReadOptions.Totals;
import io.github.coreshape.io.file.Messages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The rows or the columns of a wide table, and the modes that their labels make. One level of
 * labels stays in the order of the file. Several are ordered as in long form.
 */
final class GridSide {
  /** The place of a row or column that is left out. */
  static final long SKIPPED = -1;

  private final Sheet sheet;
  private final String line;
  private final List<String> levels;
  private final List<SheetRow> members = new ArrayList<>();
  private final Set<Long> margins = new HashSet<>();
  private final List<String> names = new ArrayList<>();
  private final List<List<String>> labels = new ArrayList<>();
  private long[] places = {};
  private long count;
  private boolean merged;

  /**
   * Starts a side without members.
   *
   * @param line "row" or "column"
   * @param levels the name of each level of labels, which may be empty
   */
  GridSide(Sheet sheet, String line, List<String> levels) {
    this.sheet = sheet;
    this.line = line;
    this.levels = levels;
  }

  /** Adds the next row or column, with a label for each level. */
  void add(SheetRow where, List<String> cells) {
    cells.forEach(cell -> sheet.checkEncoding(where, cell));
    boolean margin = TableTotals.isMargin(cells);
    if (margin && sheet.options().totals() != Totals.KEEP) {
      if (margins.isEmpty()) {
        TableTotals.noteMargin(sheet, cells);
      }
      margins.add(count);
    } else if (!cells.isEmpty()) {
      members.add(
          new SheetRow(where.line(), margin ? TableTotals.completed(cells) : unmerged(cells)));
    }
    count++;
  }

  /** Gives empty outer labels those of the member before, as merged cells mean. */
  private List<String> unmerged(List<String> cells) {
    List<String> filled = new ArrayList<>(cells);
    for (int level = 0; level < cells.size() - 1 && !members.isEmpty(); level++) {
      if (!cells.get(level).isEmpty()) {
        break;
      }
      filled.set(level, members.get(members.size() - 1).get(level));
      merged = true;
    }
    return List.copyOf(filled);
  }

  /** Makes the modes, after all members were added. */
  void number(Decimal mark) {
    if (levels.isEmpty()) {
      names.add("");
      labels.add(List.of());
      return;
    } else if (members.isEmpty()) {
      throw new BadInputException(
          "%s has only totals: save the table with its entries.", sheet.name());
    }
    if (merged) {
      sheet
          .options()
          .note(
              "In %s, an empty label of a %s was taken to repeat the one before, as in merged cells.",
              sheet.name(), line);
    }
    List<List<String>> lines =
        IntStream.range(0, levels.size())
            .mapToObj(level -> members.stream().map(member -> member.get(level)).toList())
            .toList();
    List<Integer> kept = lines.size() == 1 ? List.of(0) : LabelHints.needed(lines);
    noteSkipped(lines, kept);
    long[] own = new long[members.size()];
    kept.forEach(level -> names.add(levels.get(level)));
    if (kept.size() == 1) {
      labels.add(lines.get(kept.get(0)));
      Arrays.setAll(own, member -> member);
    } else {
      kept.forEach(level -> addLevel(level, mark, own));
      checkDistinct(own);
    }
    places = new long[Math.toIntExact(count)];
    for (int at = 0, member = 0; at < places.length; at++) {
      places[at] = margins.contains((long) at) ? SKIPPED : own[member++];
    }
  }

  private void addLevel(int level, Decimal mark, long[] own) {
    String name = levels.get(level);
    IndexColumn mode = new IndexColumn(sheet, level, name.isEmpty() ? "level " + level : name);
    for (SheetRow member : members) {
      if (member.get(level).isEmpty()) {
        throw new BadInputException(
            "%s has a %s that lacks one of its labels, %s: fill it in, or remove it if it is a total.",
            sheet.at(member), line, Messages.quoteAll(member.cells()));
      }
      mode.see(member);
    }
    mode.number(mark, false);
    labels.add(mode.labels());
    Cells.checkFits(sheet, dims());
    for (int member = 0; member < own.length; member++) {
      own[member] = own[member] * mode.labels().size() + mode.index(members.get(member));
    }
  }

  private void checkDistinct(long[] own) {
    Set<Long> taken = new HashSet<>();
    for (int member = 0; member < own.length; member++) {
      if (!taken.add(own[member])) {
        throw new BadInputException(
            "%s has a second %s with the labels %s: rename or remove one.",
            sheet.at(members.get(member)), line, Messages.quoteAll(members.get(member).cells()));
      }
    }
  }

  private void noteSkipped(List<List<String>> lines, List<Integer> kept) {
    List<String> skipped =
        IntStream.range(0, lines.size())
            .filter(level -> !kept.contains(level))
            .mapToObj(level -> lines.get(level).get(0))
            .toList();
    if (!skipped.isEmpty()) {
      sheet
          .options()
          .note(
              "In %s, labels such as %s became no mode, as the others tell the %ss apart.",
              sheet.name(), Messages.quoteAll(skipped), line);
    }
  }

  /** Returns the number of rows or columns in the file. */
  long count() {
    return count;
  }

  /** Returns where a row or column goes among all combinations of labels, or {@link #SKIPPED}. */
  long place(long at) {
    return levels.isEmpty() ? at : places[(int) at];
  }

  long[] dims() {
    return levels.isEmpty() ? new long[] {count} : labels.stream().mapToLong(List::size).toArray();
  }

  /** Returns the name of each mode, which may be empty. */
  List<String> names() {
    return names;
  }

  List<List<String>> labels() {
    return labels;
  }
}
