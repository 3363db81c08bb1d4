package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;
import static io.github.coreshape.io.file.Messages.quoteAll;

import io.github.coreshape.io.ReadOptions.EmptyRows;
import io.github.coreshape.storage.Dims;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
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

  /** The columns that are mostly text or name a total. A stray word does not count. */
  private final BitSet texts = new BitSet();

  SheetColumns(Sheet sheet, int headerRows) {
    this.sheet = sheet;
    List<SheetRow> head = sheet.head();
    if (headerRows >= head.size()) {
      throw sheet.refusal(
          "has the header %s and no numbers below it: give a table of numbers%s",
          quoteAll(sheet.first().filled()), headerRows > 1 ? ", or fewer header rows" : "");
    }
    header = head.subList(0, headerRows);
    indexNames = HeaderRows.namesIndex(head, headerRows) ? head.get(headerRows) : null;
    List<SheetRow> below = head.subList(headerRows + (indexNames == null ? 0 : 1), head.size());
    width =
        headerRows == 0
            ? Math.max(sheet.first().width(), SheetRow.usualWidth(below))
            : header.stream().mapToInt(SheetRow::width).max().orElseThrow();
    List<SheetRow> data =
        below.stream().filter(row -> !isRemark(row) && !row.isComment(width)).toList();
    sample = data.isEmpty() ? below : data;
    names =
        IntStream.range(0, width)
            .mapToObj(headerRows > 0 ? sheet.first()::get : String::valueOf)
            .toList();
    for (int n = 0; n < width; n++) {
      texts.set(
          n,
          count(n, Numbers::isText) > count(n, Numbers::isNumber)
              || count(n, TableTotals::isName) > 0);
    }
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

    EmptyRows meaning = sheet.options().choice(EmptyRows.class);
    Deque<SheetRow> empty = new ArrayDeque<>(); // They are in doubt only if a row follows.
    int above = header.size() + (indexNames == null ? 0 : 1);
    sheet.forEachAfter(
        above == 0 ? 0 : sheet.head().get(above - 1).line(),
        row -> {
          if (row.isComment(width) || (isRemark(row) && meaning == EmptyRows.SKIP)) {
            return;
          }
          boolean shifts = row.width() == 0 && !labelled && row.cells().size() >= width;
          if (row.width() > 0 || (shifts && meaning == EmptyRows.MISSING)) {
            check(row, meaning, empty.peek());
            visitor.accept(row);
          } else if (shifts && meaning == null) {
            empty.add(row);
          }
        });
  }

  private void check(SheetRow row, @Nullable EmptyRows meaning, @Nullable SheetRow emptyBefore) {
    boolean complete = row.cells().size() >= width;
    boolean mayBeData = complete && isText(0) && !isText(1);
    if (emptyBefore != null) {
      throw sheet.refusal(
          emptyBefore,
          "has only empty cells: give --empty-rows missing if it is a row of missing values, or --empty-rows skip if it is a spacer");
    } else if (meaning == null && isRemark(row) && !(mayBeData && width == 2)) {
      // Beside one value, a label alone is an ordinary gap.
      throw sheet.refusal(
          row,
          "has %s and no values: give --empty-rows skip if it is a remark, or %s",
          quote(row.get(0)),
          mayBeData ? "--empty-rows missing if they are missing" : "else complete the row");
    } else if (!complete || row.width() > width) {
      String mend = complete ? "put quotes round a cell that holds the separator" : "complete it";
      throw sheet.refusal(
          row, "has %d cells for %d columns: %s, or remove it", row.width(), width, mend);
    }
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
    return SheetRow.column(sample, column);
  }

  /** Returns some columns of the first rows, without totals that lack their inner labels. */
  List<List<String>> columns(int from, int to) {
    List<SheetRow> rows = new ArrayList<>(sample);
    rows.subList(1, rows.size()).removeIf(row -> TableTotals.isMargin(row.get(0), row.get(1)));
    return IntStream.range(from, to)
        .limit(Dims.MAX_ORDER)
        .mapToObj(n -> SheetRow.column(rows, n))
        .toList();
  }

  /** Returns the top rows, header and all, from a column on and without such totals. */
  List<List<String>> rows(int from) {
    List<SheetRow> head = sheet.head();
    List<Integer> columns =
        SheetForms.range(from, Math.max(width, SheetRow.usualWidth(sample))).stream()
            .filter(n -> n == from || !TableTotals.isMargin(head.get(0).get(n), head.get(1).get(n)))
            .toList();
    return head.stream()
        .limit(LabelSigns.COMPARED)
        .map(row -> row.select(columns).cells())
        .toList();
  }

  /** Returns the number of columns up to the last one of text. */
  int textColumns() {
    return texts.length();
  }

  boolean isText(int column) {
    return texts.get(column);
  }

  long count(int column, Predicate<String> test) {
    return sample.stream().filter(row -> test.test(row.get(column))).count();
  }

  boolean isDistinct(int column) {
    return !LabelSigns.repeats(column(column));
  }

  boolean isWhole(int column) {
    return column(column).stream().allMatch(Numbers::isWhole);
  }

  boolean hasFraction(int column) {
    return column(column).stream()
        .anyMatch(cell -> Numbers.isNumber(cell) && !Numbers.isWhole(cell));
  }

  /** Tells whether a column could index a mode: it has labels, or numbers that keep returning. */
  boolean isIndex(int column) {
    boolean returning = 2 * LabelSigns.distinct(column(column)) <= sample.size();
    return isText(column)
        || isWhole(column)
        || (returning && count(column, Numbers::isMissing) == 0);
  }

  /** Returns 1 if the first column is the nameless row numbers of pandas or R, and else 0. */
  int rowNumbers() {
    return width > 2 && names.get(0).matches(UNNAMED) && isWhole(0) && isDistinct(0) ? 1 : 0;
  }

  /** Tells whether no two rows agree in these columns, and they fill half of the combinations. */
  boolean spanGrid(List<Integer> columns) {
    List<List<String>> lines = columns.stream().map(this::column).toList();
    return !lines.isEmpty()
        && LabelSigns.sparsity(lines) <= 2
        && LabelSigns.areKey(lines)
        && columns.stream().allMatch(this::isIndex);
  }
}
