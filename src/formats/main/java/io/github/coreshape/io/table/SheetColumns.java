package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions.EmptyRows;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.storage.Dims;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sheet seen as columns under some header rows, and what its first rows say of each. */
final class SheetColumns {
  /** Matches no name too, and what pandas calls a column that had none in the file that it read. */
  static final String UNNAMED = "(?i)(Unnamed: \\d++)?";

  final Sheet sheet;
  final List<SheetRow> header;

  /** The row under several header rows that names the label columns, as pandas writes it. */
  final @Nullable SheetRow indexNames;

  /** The first rows below those, without remarks. */
  final List<SheetRow> sample;

  final int width;

  /** The cells of the header. Without one, the columns are called 0, 1 and so on. */
  final List<String> names;

  private final Map<Integer, Boolean> texts = new HashMap<>();

  SheetColumns(Sheet sheet, int headerRows) {
    this.sheet = sheet;
    List<SheetRow> head = sheet.head();
    if (headerRows >= head.size()) {
      throw new BadInputException(
          "%s has the header %s and no numbers below it: give a table of numbers%s.",
          sheet.name(),
          Messages.quoteAll(head.get(0).filled()),
          headerRows > 1 ? ", or fewer header rows" : "");
    }
    header = head.subList(0, headerRows);
    indexNames = HeaderRows.namesIndex(head, headerRows) ? head.get(headerRows) : null;
    List<SheetRow> below = head.subList(headerRows + (indexNames == null ? 0 : 1), head.size());
    width =
        header.stream()
            .mapToInt(SheetRow::width)
            .max()
            .orElseGet(() -> Math.max(sheet.first().width(), TextSheet.width(below)));
    List<SheetRow> data =
        below.stream().filter(row -> !isRemark(row) && !row.isComment(width)).toList();
    sample = data.isEmpty() ? below : data;
    names =
        headerRows > 0
            ? IntStream.range(0, width).mapToObj(sheet.first()::get).toList()
            : IntStream.range(0, width).mapToObj(String::valueOf).toList();
  }

  /** Tells whether a row has text in its first cell, and nothing else. */
  private boolean isRemark(SheetRow row) {
    return width > 1 && row.width() == 1 && Numbers.isText(row.get(0));
  }

  /**
   * Visits the rows below the header, and refuses one with too few or too many cells.
   *
   * @param labelled whether rows have labels, so that leaving out an empty one shifts no other
   */
  void forEach(boolean labelled, Consumer<SheetRow> visitor) {
    long above =
        header.isEmpty()
            ? 0
            : sheet.head().get(header.size() - (indexNames == null ? 1 : 0)).line();
    EmptyRows meaning = sheet.options().emptyRows();
    List<SheetRow> gap = new ArrayList<>();
    sheet
        .rows()
        .accept(
            row -> {
              if (row.line() <= above
                  || row.isComment(width)
                  || (isRemark(row) && meaning == EmptyRows.SKIP)) {
                return;
              } else if (row.width() == 0
                  && (labelled || meaning != EmptyRows.MISSING || row.cells().size() < width)) {
                if (!labelled && meaning == null && gap.isEmpty() && row.cells().size() >= width) {
                  gap.add(row);
                }
                return;
              } else if (!gap.isEmpty()) {
                throw new BadInputException(
                    "%s has only empty cells: give --empty-rows missing if it is a row of missing values, or --empty-rows skip if it is a spacer.",
                    sheet.at(gap.get(0)));
              }
              check(row, meaning);
              visitor.accept(row);
            });
  }

  private void check(SheetRow row, @Nullable EmptyRows meaning) {
    // Beside one value, a label alone is an ordinary gap.
    if (meaning == null && isRemark(row) && !(mayBeData(row) && width == 2)) {
      throw new BadInputException(
          "%s has %s and no values: give --empty-rows skip if it is a remark, or %s.",
          sheet.at(row),
          Messages.quote(row.get(0)),
          mayBeData(row) ? "--empty-rows missing if they are missing" : "else complete the row");
    } else if (row.cells().size() < width || row.width() > width) {
      throw new BadInputException(
          "%s has %d cells, from %s on, but the table has %d columns: %s.",
          sheet.at(row),
          row.width(),
          Messages.quote(row.get(0)),
          width,
          row.width() > width && sheet.separator() == ','
              ? "put quotes round a cell that holds a comma"
              : "complete or remove the line");
    }
  }

  private boolean mayBeData(SheetRow remark) {
    return remark.cells().size() >= width && isText(0) && !isText(1);
  }

  /** Returns how many cells of the first row come before a number or a date. */
  int namesBeforeNumbers() {
    return (int)
        sheet.first().filled().stream()
            .limit(Dims.MAX_ORDER + 1)
            .takeWhile(cell -> !Numbers.isNumber(cell) && Dates.readings(List.of(cell)).isEmpty())
            .count();
  }

  /** Returns a column's cells in the first rows. */
  List<String> column(int column) {
    return sample.stream().map(row -> row.get(column)).toList();
  }

  /** Returns some columns of the first rows, without totals that lack their inner labels. */
  List<List<String>> columns(int from, int to) {
    List<SheetRow> rows =
        sample.stream()
            .filter(
                row ->
                    row.equals(sample.get(0))
                        || !TableTotals.isMargin(List.of(row.get(0), row.get(1))))
            .toList();
    return IntStream.range(from, Math.min(to, from + Dims.MAX_ORDER))
        .mapToObj(n -> rows.stream().map(row -> row.get(n)).toList())
        .toList();
  }

  /** Returns the top rows, header and all, from a column on and without such totals. */
  List<List<String>> rows(int from) {
    List<SheetRow> head = sheet.head();
    int[] columns =
        IntStream.range(from, Math.max(width, TextSheet.width(sample)))
            .filter(
                n ->
                    n == from
                        || !TableTotals.isMargin(List.of(head.get(0).get(n), head.get(1).get(n))))
            .toArray();
    return head.stream()
        .limit(LabelSigns.COMPARED)
        .map(row -> IntStream.of(columns).mapToObj(row::get).toList())
        .toList();
  }

  /** Returns the number of columns up to the last one of text. */
  int textColumns() {
    return IntStream.range(0, width).filter(this::isText).max().orElse(-1) + 1;
  }

  /** Tells whether a column is mostly text or names a total. A stray word does not count. */
  boolean isText(int column) {
    return texts.computeIfAbsent(
        column,
        n ->
            count(n, Numbers::isText) > count(n, Numbers::isNumber)
                || count(n, TableTotals::isName) > 0);
  }

  long count(int column, Predicate<String> test) {
    return sample.stream().map(row -> row.get(column)).filter(test).count();
  }

  boolean isDistinct(int column) {
    return !LabelSigns.repeats(column(column));
  }

  boolean isWhole(int column) {
    return count(column, Numbers::isWhole) == sample.size();
  }

  boolean hasFraction(int column) {
    return count(column, Numbers::isNumber) > count(column, Numbers::isWhole);
  }

  /** Tells whether a column could index a mode: it has labels, or numbers that keep returning. */
  boolean isIndex(int column) {
    return isText(column)
        || isWhole(column)
        || (count(column, Numbers::isMissing) == 0
            && 2 * LabelSigns.distinct(column(column)) <= sample.size());
  }

  /**
   * Returns 1 if the first column has no name and numbers the rows, as pandas and R write; else 0.
   */
  int rowNumbers() {
    return width > 2 && names.get(0).matches(UNNAMED) && isWhole(0) && isDistinct(0) ? 1 : 0;
  }

  /**
   * Tells whether no two rows agree in these columns, and the rows fill half of their combinations.
   */
  boolean spanGrid(List<Integer> columns) {
    List<List<String>> lines = columns.stream().map(this::column).toList();
    return !lines.isEmpty()
        && LabelSigns.sparsity(lines) <= 2
        && LabelSigns.areKey(lines)
        && columns.stream().allMatch(this::isIndex);
  }
}
