package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.Messages;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A sheet seen as columns, with or without a header, and what its first rows say of each. */
final class SheetColumns {
  private static final Pattern VALUE = Pattern.compile("values?|val");
  private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?total|sum");

  private final Sheet sheet;
  private final boolean hasHeader;
  private final List<SheetRow> sample;
  private final int width;

  SheetColumns(Sheet sheet, boolean hasHeader) {
    this.sheet = sheet;
    this.hasHeader = hasHeader;
    List<SheetRow> head = sheet.head();
    sample = head.subList(hasHeader ? 1 : 0, head.size());
    if (sample.isEmpty()) {
      throw new BadInputException(
          "%s has the text %s and no numbers below it: give a table of numbers.",
          sheet.name(), Messages.quoteAll(head.get(0).filled()));
    }
    width =
        hasHeader ? head.get(0).width() : Math.max(head.get(0).width(), TextSheet.width(sample));
  }

  Sheet sheet() {
    return sheet;
  }

  boolean hasHeader() {
    return hasHeader;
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
    return hasHeader
        ? sheet.head().get(0).filled()
        : IntStream.range(0, width).mapToObj(String::valueOf).toList();
  }

  String modeName(int column) {
    String name = names().get(column);
    sheet.checkEncoding(sheet.head().get(0), name);
    return hasHeader && !name.isEmpty() ? name : "mode " + column;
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
    SheetRow first = sheet.head().get(0);
    sheet.forEach(
        row -> {
          boolean comment =
              row.isComment() && (row.width() != width || row.get(0).startsWith("# "));
          if (comment || (hasHeader && row.line() == first.line())) {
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

  /** Tells whether most of a column is text. One stray word leaves it a column of numbers. */
  boolean isText(int column) {
    return cells(column).filter(Numbers::isText).count()
        > cells(column).filter(Numbers::isNumber).count();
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
    return hasHeader && width > 2 && names().get(0).isEmpty() && isWhole(0) && isDistinct(0);
  }

  /**
   * Tells whether these columns index a tensor: no two rows agree in all of them, and the rows fill
   * a fair share of the cells.
   */
  boolean spanGrid(List<Integer> columns) {
    double cells =
        columns.stream()
            .mapToDouble(column -> (double) cells(column).distinct().count())
            .reduce(1, (a, b) -> a * b);
    long distinct =
        sample.stream().map(row -> columns.stream().map(row::get).toList()).distinct().count();
    return distinct == sample.size()
        && cells <= 2.0 * sample.size()
        && columns.stream().allMatch(this::isIndex);
  }

  /** Returns the one of these columns that is called "value", or -1. */
  int namedValueColumn(List<Integer> columns) {
    List<String> names = names();
    return only(
        columns.stream()
            .filter(n -> VALUE.matcher(IndexColumn.fold(names.get(n))).matches())
            .toList());
  }

  /** Returns the one of these columns that holds the values, or -1 if that is open. */
  int likelyValueColumn(List<Integer> columns) {
    List<Integer> numeric = columns.stream().filter(column -> !isText(column)).toList();
    List<Integer> measured = numeric.stream().filter(column -> !isIndex(column)).toList();
    if (namedValueColumn(columns) >= 0) {
      return namedValueColumn(columns);
    } else if (numeric.size() == 1 || !measured.isEmpty()) {
      return only(numeric.size() == 1 ? numeric : measured);
    }
    // All could be indices. The values are what the others can do without, and else come last.
    List<Integer> spare =
        numeric.stream()
            .filter(column -> spanGrid(columns.stream().filter(n -> !n.equals(column)).toList()))
            .toList();
    boolean lastIsNumeric = numeric.contains(width - 1);
    return spare.size() == 1
        ? spare.get(0)
        : lastIsNumeric && (spare.isEmpty() || spare.contains(width - 1)) ? width - 1 : -1;
  }

  private static int only(List<Integer> columns) {
    return columns.size() == 1 ? columns.get(0) : -1;
  }

  /** Points out a total, which is no entry of the tensor but may as well be a real label. */
  void noteTotals(List<String> labels) {
    labels.stream()
        .filter(label -> TOTAL.matcher(label).matches())
        .findFirst()
        .ifPresent(
            label ->
                sheet
                    .options()
                    .note(
                        "In %s, %s was read as data: remove it if it adds up the rest.",
                        sheet.name(), Messages.quote(label)));
  }
}
