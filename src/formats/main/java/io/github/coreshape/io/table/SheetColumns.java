package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.storage.Dims;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A sheet seen as columns, with or without a header, and what its first rows say of each. */
final class SheetColumns {

  /** What pandas calls a column that had no name in the file that it read. */
  private static final Pattern UNNAMED = Pattern.compile("(Unnamed: \\d++)?");

  private final Sheet sheet;
  private final int headerRows;
  private final List<SheetRow> sample;
  private final int width;
  private final Map<Integer, Boolean> texts = new HashMap<>();

  SheetColumns(Sheet sheet, int headerRows) {
    this(sheet, headerRows, below(sheet, headerRows));
  }

  private SheetColumns(Sheet sheet, int headerRows, List<SheetRow> sample) {
    this.sheet = sheet;
    this.headerRows = headerRows;
    this.sample = sample;
    int first = sheet.head().get(0).width();
    width =
        headerRows == 0
            ? Math.max(first, TextSheet.width(sample))
            : header().stream().mapToInt(SheetRow::width).max().orElse(first);
  }

  private static List<SheetRow> below(Sheet sheet, int headerRows) {
    List<SheetRow> head = sheet.head();
    if (headerRows >= head.size()) {
      throw new BadInputException(
          "%s has the header %s and no numbers below it: give a table of numbers%s.",
          sheet.name(),
          Messages.quoteAll(head.get(0).filled()),
          headerRows > 1 ? ", or fewer header rows" : "");
    }
    boolean names =
        headerRows > 1
            && headerRows < head.size() - 1
            && StackedHeader.namesIndex(head, headerRows);
    return head.subList(headerRows + (names ? 1 : 0), head.size());
  }

  /** Returns how many label columns several header rows leave room for. */
  int corner() {
    return Math.max(StackedHeader.corner(header()), indexNames().map(SheetRow::width).orElse(0));
  }

  /** Returns the same columns, judged by later rows that can hardly be a header. */
  SheetColumns lowerHalf() {
    int from = Math.min(sample.size() - 1, Math.max(sample.size() / 2, LabelHints.MOST_LEVELS));
    return new SheetColumns(sheet, headerRows, sample.subList(from, sample.size()));
  }

  Sheet sheet() {
    return sheet;
  }

  int headerRows() {
    return headerRows;
  }

  boolean hasHeader() {
    return headerRows > 0;
  }

  List<SheetRow> header() {
    return sheet.head().subList(0, headerRows);
  }

  /** Returns the row between the header and the data that names the label columns. */
  Optional<SheetRow> indexNames() {
    return Optional.of(sheet.head().get(headerRows)).filter(row -> !row.equals(sample.get(0)));
  }

  int width() {
    return width;
  }

  /** Returns the first rows below the header. */
  List<SheetRow> sample() {
    return sample;
  }

  /** Returns the cells of the header. Without one, the columns are called 0, 1 and so on. */
  List<String> names() {
    return hasHeader()
        ? sheet.head().get(0).filled()
        : IntStream.range(0, width).mapToObj(String::valueOf).toList();
  }

  static boolean isUnnamed(String name) {
    return UNNAMED.matcher(name).matches();
  }

  /** Returns how many cells of the first row come before a number or a date. */
  int namesBeforeNumbers() {
    return (int)
        sheet.head().get(0).filled().stream()
            .limit(Dims.MAX_ORDER + 1)
            .takeWhile(cell -> !Numbers.isNumber(cell) && Dates.readings(List.of(cell)).isEmpty())
            .count();
  }

  String modeName(int column) {
    String name = names().get(column);
    sheet.checkEncoding(sheet.head().get(0), name);
    return hasHeader() && !name.isEmpty() ? name : "mode " + column;
  }

  /** Returns what an option can call a column: its name if that is plain, or else "mode N". */
  String handle(int column) {
    String name = names().get(column);
    boolean plain =
        name.matches("[^,\"$`\\\\!\\p{C}]{1,60}") && Collections.frequency(names(), name) == 1;
    return Messages.quote(plain ? name : "mode " + column);
  }

  /** Finds a column by its name. Letter case matters only between two that are otherwise alike. */
  int find(String name) {
    List<String> names = names();
    int[] found = IntStream.range(0, width).filter(n -> names.get(n).equals(name)).toArray();
    if (found.length == 0) {
      String folded = IndexColumn.fold(name);
      found =
          IntStream.range(0, width)
              .filter(n -> IndexColumn.fold(names.get(n)).equals(folded))
              .toArray();
    }
    if (found.length == 0) {
      found = IntStream.range(0, width).filter(n -> name.equals("mode " + n)).toArray();
    }
    if (found.length != 1) {
      names.forEach(cell -> sheet.checkEncoding(sheet.head().get(0), cell));
      throw new BadInputException(
          "%s has %s column %s: name one of %s.",
          sheet.name(),
          found.length == 0 ? "no" : "more than one",
          Messages.quote(name),
          Messages.quoteAll(names));
    }
    return found[0];
  }

  /** Visits the rows below the header, and refuses one with too few or too many cells. */
  void forEach(Consumer<SheetRow> visitor) {
    long first = sample.get(0).line();
    sheet.forEach(
        row -> {
          boolean comment =
              row.isComment() && (row.width() != width || row.get(0).startsWith("# "));
          if (comment || row.line() < first) {
            return;
          }
          if (row.cells().size() < width || row.width() > width) {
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
          visitor.accept(row);
        });
  }

  private Stream<String> cells(int column) {
    return sample.stream().map(row -> row.get(column));
  }

  /** Returns a column's cells in the first rows. */
  List<String> column(int column) {
    return cells(column).toList();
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
    return IntStream.range(from, to)
        .mapToObj(n -> rows.stream().map(row -> row.get(n)).toList())
        .toList();
  }

  /**
   * Returns the top rows, header and all, from a column on, without totals that lack their inner
   * labels.
   */
  List<List<String>> rows(int from) {
    SheetRow first = sheet.head().get(0);
    SheetRow second = sheet.head().get(1);
    int end = Math.max(width, TextSheet.width(sample));
    int[] columns =
        IntStream.range(from, end)
            .filter(n -> n == from || !TableTotals.isMargin(List.of(first.get(n), second.get(n))))
            .toArray();
    return sheet.head().stream()
        .limit(LabelHints.COMPARED)
        .map(row -> IntStream.of(columns).mapToObj(row::get).toList())
        .toList();
  }

  /** Returns the number of columns up to the last one of text. */
  int textColumns() {
    return IntStream.range(0, width).filter(this::isText).max().orElse(-1) + 1;
  }

  /** Tells whether a column is mostly text or names a total. A stray word does not count. */
  boolean isText(int column) {
    return texts.computeIfAbsent(column, this::findText);
  }

  private boolean findText(int column) {
    return cells(column).filter(Numbers::isText).count()
            > cells(column).filter(Numbers::isNumber).count()
        || cells(column).anyMatch(TableTotals::isName);
  }

  boolean isDistinct(int column) {
    return cells(column).distinct().count() == sample.size();
  }

  boolean isWhole(int column) {
    return cells(column).allMatch(SheetColumns::isWhole);
  }

  boolean hasFraction(int column) {
    return cells(column).anyMatch(cell -> Numbers.isNumber(cell) && !isWhole(cell));
  }

  private static boolean isWhole(String cell) {
    return Numbers.count(cell.startsWith("-") ? cell.substring(1) : cell) >= 0;
  }

  /** Tells whether a column could index a mode: it has labels, or numbers that keep returning. */
  boolean isIndex(int column) {
    return isText(column)
        || (cells(column).noneMatch(Numbers::isMissing)
            && (isWhole(column) || 2 * cells(column).distinct().count() <= sample.size()));
  }

  /** Tells whether a column of numbers rises from each row to the next, as times and ids do. */
  boolean rises(int column) {
    return sample.size() > 1 && Numbers.rise(cells(column).toList());
  }

  /** Tells whether the first column has no name and differs in each row, beside other columns. */
  boolean hasRowNumbers() {
    return hasHeader() && width > 2 && isUnnamed(names().get(0)) && isWhole(0) && isDistinct(0);
  }

  /**
   * Tells whether these columns index a tensor: no two rows agree in all of them, and the rows fill
   * a fair share of the cells.
   */
  boolean spanGrid(List<Integer> columns) {
    List<List<String>> lines = columns.stream().map(this::column).toList();
    return !lines.isEmpty()
        && LabelHints.sparsity(lines) <= 2
        && LabelHints.areKey(lines)
        && columns.stream().allMatch(this::isIndex);
  }
}
