package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tells from its first rows whether a table is in long form or a grid, and which cells are labels.
 * Where two readings are likely it asks, because either would give a tensor without complaint.
 */
@Internal
public final class SheetForms {
  private static final String LONG_OR_GRID =
      "a matrix or one entry to a row: say which with --layout grid or --layout long";
  private static final String LABELS_OR_NOT =
      "numbers or labels in its first row or column: say which with --layout grid or --layout"
          + " labelled-grid";

  private final Sheet sheet;
  private final SheetRow first;

  private SheetForms(Sheet sheet) {
    this.sheet = sheet;
    first = sheet.head().get(0);
  }

  public static Tensor read(Sheet sheet) {
    return new SheetForms(sheet).read();
  }

  private Tensor read() {
    ReadOptions options = sheet.options();
    if (options.layout == Layout.LONG || (options.layout == null && options.impliesLongForm())) {
      return LongForm.read(new SheetColumns(sheet, startsWithNames()));
    } else if (options.impliesLongForm()) {
      throw new BadInputException(
          "A grid has no use for --value-column, --index-columns or --aggregate: leave them out,"
              + " or take --layout long.");
    } else if (options.layout == Layout.LABELLED_GRID) {
      return Grid.read(new SheetColumns(sheet, true), true);
    }
    SheetColumns table = new SheetColumns(sheet, startsWithNames());
    if (options.layout == Layout.GRID) {
      return Grid.read(table, table.isText(0));
    }
    return table.hasHeader() ? withHeader(table) : withoutHeader(table);
  }

  /** Tells whether the first row has text above a column of numbers, or nothing but text. */
  private boolean startsWithNames() {
    if (sheet.hasHeader() || sheet.head().size() == 1) {
      return sheet.hasHeader() || TextSheet.isWords(first);
    }
    SheetColumns below = new SheetColumns(sheet, true);
    List<String> cells = first.filled();
    boolean aboveNumbers =
        IntStream.range(0, cells.size())
            .anyMatch(n -> Numbers.isText(cells.get(n)) && !below.isText(n));
    if (cells.stream().noneMatch(Numbers::isNumber)) {
      return aboveNumbers
          || (cells.size() == first.cells().size() && cells.stream().allMatch(Numbers::isText));
    }
    // Among numbers, text is a slip, unless it is a name before years or wavelengths.
    return aboveNumbers
        && cells.get(0).matches("|\\p{L}[^.,]*+")
        && Numbers.rise(cells.stream().filter(Numbers::isNumber).toList());
  }

  private Tensor withHeader(SheetColumns table) {
    int width = table.width();
    List<Integer> columns = range(table.hasRowNumbers() ? 1 : 0, width);
    if (width == 1) {
      return Grid.read(table, table.isText(0));
    }
    if (table.namedValueColumn(columns) >= 0 || range(1, width).stream().anyMatch(table::isText)) {
      return LongForm.read(table);
    }
    boolean numberedColumns = table.names().stream().skip(1).allMatch(Numbers::isNumber);
    if (width > Dims.MAX_ORDER + 1
        || numberedColumns
        || columns.size() < 3
        || table.isDistinct(columns.get(0))) {
      if (width == 2 && table.isText(0)) {
        return LongForm.read(table);
      }
      return labelledIfClear(table, numberedColumns);
    }
    int values = table.likelyValueColumn(columns);
    List<Integer> others = columns.stream().filter(column -> column != values).toList();
    if (table.isText(0) || (values >= 0 && (table.spanGrid(others) || !table.isIndex(values)))) {
      return LongForm.read(table);
    }
    if (others.stream().limit(2).allMatch(table::isIndex)) {
      throw open(LONG_OR_GRID);
    }
    return labelledIfClear(table, false);
  }

  /** Reads a grid under a header, whose first column may be labels. */
  private Tensor labelledIfClear(SheetColumns table, boolean numberedColumns) {
    if (table.isText(0)
        || table.names().get(0).isEmpty()
        || (numberedColumns && Numbers.isText(first.get(0)))) {
      return Grid.read(table, true);
    }
    boolean standsOut = table.isWhole(0) && !table.isWhole(table.width() - 1);
    boolean risesAlone = table.rises(0) && !range(1, table.width()).stream().allMatch(table::rises);
    if ((standsOut && table.isDistinct(0))
        || (table.rises(0) && table.width() == 2)
        || (risesAlone && table.sample().size() > 3)) {
      throw open(LABELS_OR_NOT);
    }
    return Grid.read(table, false);
  }

  private Tensor withoutHeader(SheetColumns table) {
    int width = table.width();
    if (range(1, width).stream().anyMatch(table::isText)
        || (table.isText(0) && !table.isDistinct(0) && width <= Dims.MAX_ORDER + 1)) {
      return LongForm.read(table);
    }
    if (width > 1 && sheet.head().size() > 1) {
      SheetColumns below = new SheetColumns(sheet, true);
      if (first.get(0).isEmpty() && first.width() == width && below.isDistinct(0)) {
        // The corner is empty in pandas' files, and in a matrix that lacks its first entry.
        if (below.isText(0) || (countsUp(1) && below.isWhole(0))) {
          return Grid.read(below, true);
        } else if (below.rises(0) || firstRowRises()) {
          throw open(LABELS_OR_NOT);
        }
      } else if (table.isText(0) && width > 2 && firstRowRises()) {
        if (!first.filled().stream().skip(1).allMatch(Numbers::isCount) || below.isWhole(1)) {
          throw open(LABELS_OR_NOT);
        }
        sheet
            .options()
            .note(
                "The first row of %s was read as labels: if it is data, add --layout grid.",
                sheet.name());
        return Grid.read(below, true);
      } else if (countsUp(0) && first.width() == width) {
        return underColumnNumbers(table, below);
      }
    }
    List<Integer> leading = range(0, width - 1);
    if (width > 2 && table.sample().size() > 3 && !table.isText(0) && width <= Dims.MAX_ORDER + 1) {
      boolean coordinates =
          leading.stream().allMatch(table::isWhole) && table.hasFraction(width - 1);
      if (coordinates || table.spanGrid(leading)) {
        throw open(LONG_OR_GRID);
      }
    }
    return Grid.read(table, table.isText(0));
  }

  /** Handles the first row 0, 1, 2, …, which pandas writes above a matrix without column names. */
  private Tensor underColumnNumbers(SheetColumns table, SheetColumns below) {
    boolean header = range(0, table.width()).stream().noneMatch(below::isWhole);
    sheet
        .options()
        .note(
            header
                ? "The first row of %s counts from 0 and was read as labels: if it is data, add --layout grid."
                : "The first row of %s counts from 0 and was read as data: remove it if it is a header.",
            sheet.name());
    return Grid.read(header ? below : table, false);
  }

  private boolean countsUp(int from) {
    return range(from, first.width()).stream()
        .allMatch(n -> first.get(n).equals(String.valueOf(n - from)));
  }

  /** Tells whether the first row could be labels such as years, past its first cell. */
  private boolean firstRowRises() {
    return Numbers.rise(first.filled().subList(1, first.width()));
  }

  private static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }

  private BadInputException open(String readings) {
    return new BadInputException("%s may hold %s.", sheet.name(), readings);
  }
}
