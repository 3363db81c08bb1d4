package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tells from its first rows whether a table is in long form or wide, and which columns are labels.
 * Where two readings are likely it asks, because either would give a tensor without complaint.
 */
final class SheetForms {
  /** One way to read a table. Only a wide one has a count of label columns. */
  private record Form(boolean wide, int labelColumns) {}

  private static final Form LONG = new Form(false, 0);
  private static final List<Form> LABELS_OR_NOT = List.of(wide(1), wide(0));

  private final SheetColumns table;
  private final int width;

  /** The first column that is no row number. */
  private final int first;

  private SheetForms(SheetColumns table) {
    this.table = table;
    width = table.width;
    first = table.rowNumbers();
  }

  static Tensor read(Sheet sheet) {
    List<Integer> headers = HeaderRows.of(sheet);
    List<String> choices = new ArrayList<>();
    String cause = "the first row (" + firstFew(sheet.first().filled()) + ") may be labels or data";
    for (int rows : headers) {
      SheetColumns table = new SheetColumns(sheet, rows);
      List<Form> forms = new SheetForms(table).forms();
      if (headers.size() == 1 && forms.size() == 1) {
        return forms.get(0).wide
            ? TableReader.wide(table, forms.get(0).labelColumns)
            : LongForm.read(table);
      } else if (headers.size() == 1) {
        cause =
            forms.equals(LABELS_OR_NOT)
                ? "the first column (" + firstFew(table.column(0)) + ") may be labels or data"
                : "the columns " + firstFew(table.names) + " may each be labels or values";
      }
      for (Form form : forms) {
        String flag = form.wide ? "--label-columns " + form.labelColumns + " " : "--layout long ";
        choices.add(
            (headers.size() > 1 ? "--header-rows " + rows + " " : "")
                + (forms.size() > 1 ? flag : "")
                + "for "
                + meaning(rows, form));
      }
    }
    throw new BadInputException(
        "In %s, %s: give %s.", sheet.name(), cause, String.join(", or ", choices));
  }

  private static String meaning(int headerRows, Form form) {
    if (!form.wide) {
      return "one entry to a row" + (headerRows > 0 ? " under a header" : "");
    }
    String labels =
        Stream.of(headerRows + " rows", form.labelColumns + " columns")
            .filter(lines -> !lines.startsWith("0 "))
            .map(lines -> "the first " + lines.replaceAll("^1 (.*)s", "$1"))
            .collect(Collectors.joining(" and "));
    return labels.isEmpty() ? "a matrix of all cells" : "labels in " + labels;
  }

  private static String firstFew(List<String> cells) {
    return Messages.quoteAll(cells.stream().limit(5).toList()) + (cells.size() > 5 ? ", ..." : "");
  }

  private List<Form> forms() {
    ReadOptions options = table.sheet.options();
    boolean grid = options.layout() != null && options.layout() != Layout.LONG;
    if (LongForm.isAsked(options)
        && (grid || options.labelColumns() != null || table.header.size() > 1)) {
      throw new BadInputException(
          "The options ask for a wide table and for one in long form: leave out those for the grid, label columns or several header rows, or else the others.");
    } else if (LongForm.isAsked(options)) {
      return List.of(LONG);
    } else if (options.labelColumns() != null || options.layout() == Layout.LABELLED_GRID) {
      return List.of(wide(Objects.requireNonNullElse(options.labelColumns(), 1)));
    } else if (table.header.size() > 1) {
      int labels = Math.max(table.textColumns(), HeaderRows.corner(table.header, table.indexNames));
      return labels > 0 ? List.of(wide(labels)) : matrixIfClear();
    } else if (grid || width == 1) {
      return List.of(wide(table.isText(0) ? 1 : 0));
    }
    return table.header.isEmpty() ? withoutHeader() : withHeader();
  }

  private List<Form> withHeader() {
    List<Integer> columns = range(first, width);
    int text = table.textColumns();
    int lead = table.namesBeforeNumbers();
    List<String> heads = TableTotals.without(table.names.subList(lead, width));
    boolean numbered =
        !heads.isEmpty()
            && (heads.stream().allMatch(Numbers::isNumber) || !Dates.readings(heads).isEmpty());
    int labels =
        numbered && range(0, lead).stream().allMatch(this::mayLabel)
            ? lead
            : table.sheet.first().indent();
    if (LongForm.named(table, columns) >= 0) {
      return List.of(LONG);
    } else if (labels > 1 && labels >= text) {
      // Named columns of numbers are labels, unless the rows differ without them.
      Form stated = labels == width - 1 ? LONG : wide(labels);
      int least = Math.max(first + 1, text);
      boolean spare = labels > least && LabelSigns.areKey(table.columns(first, least));
      return spare
          ? List.of(stated, wide(table.isText(least - 1) ? least : least - 1))
          : List.of(stated);
    } else if (first == 1 && text == 2 && width > 3 && table.isDistinct(1)) {
      return List.of(wide(2));
    }
    List<Form> unstacked = numbered && lead == 1 && text < 2 ? List.of() : unstacked();
    if (!unstacked.isEmpty() || text > 1) {
      return unstacked.isEmpty() ? List.of(LONG) : unstacked;
    }
    numbered =
        TableTotals.without(table.names.subList(1, width)).stream().allMatch(Numbers::isNumber);
    if (numbered && lead == 0 && spansGrid()) {
      return List.of(LONG, wide(0));
    } else if (width > Dims.MAX_ORDER + 1
        || numbered
        || columns.size() < 3
        || table.isDistinct(first)) {
      return width == 2 && table.isText(0) ? List.of(LONG) : labelledIfClear(numbered);
    }
    int values = LongForm.likely(table, columns);
    List<Integer> others = columns.stream().filter(column -> column != values).toList();
    if (table.isText(0) || (values >= 0 && (table.spanGrid(others) || !table.isIndex(values)))) {
      return List.of(LONG);
    }
    boolean indexed = values >= 0 && others.stream().limit(2).allMatch(table::isIndex);
    return indexed ? List.of(LONG, wide(first)) : labelledIfClear(false);
  }

  private List<Form> withoutHeader() {
    List<Form> unstacked = unstacked();
    if (!unstacked.isEmpty()) {
      return unstacked;
    } else if (table.textColumns() > 0) {
      boolean rowNames =
          table.textColumns() == 1 && (table.isDistinct(0) || width > Dims.MAX_ORDER + 1);
      return List.of(rowNames ? wide(1) : LONG);
    }
    return spansGrid() ? List.of(LONG, wide(0)) : matrixIfClear();
  }

  private boolean mayLabel(int column) {
    return !table.isDistinct(column)
        || !table.hasFraction(column)
        || table.names.get(column).isEmpty();
  }

  /** Returns the readings of a table whose first columns tell its rows apart, with more to come. */
  private List<Form> unstacked() {
    List<List<String>> lines = table.columns(first, width);
    int text = table.textColumns();
    int depth = LabelSigns.keyDepth(lines, text - first);
    if (depth < 2
        || first + depth > width - 2
        || !LabelSigns.areLevels(lines, depth)
        || lines.subList(depth, lines.size() - 1).stream()
            .allMatch(line -> LabelSigns.distinct(line) == 1 && line.size() > 1)) {
      return List.of();
    }
    List<Form> forms = List.of(wide(first + depth), LONG, wide(Math.max(first, text)));
    // A margin shows where the labels end, so no later column is an index and no earlier one data.
    boolean margin = lines.get(0).size() < table.sample.size();
    return forms.subList(0, margin ? 1 : text < 2 ? 3 : 2);
  }

  /** Judges the first column of a grid under a header. */
  private List<Form> labelledIfClear(boolean numberedColumns) {
    String corner = table.names.get(0);
    if (table.isText(0)
        || corner.matches(SheetColumns.UNNAMED)
        || (numberedColumns && Numbers.isText(corner))) {
      return List.of(wide(1));
    }
    boolean aloneWhole = table.isWhole(0) && !table.isWhole(width - 1) && table.isDistinct(0);
    boolean othersRise = table.columns(1, width).stream().allMatch(LabelSigns::rise);
    boolean rises =
        LabelSigns.rise(table.column(0))
            && (width == 2 || (!othersRise && table.sample.size() > 3));
    return aloneWhole || rises ? LABELS_OR_NOT : matrixIfClear();
  }

  private List<Form> matrixIfClear() {
    return LabelSigns.standsOut(table.columns(0, width)) ? LABELS_OR_NOT : List.of(wide(0));
  }

  /** Tells whether a table of numbers could be coordinates with a value after them. */
  private boolean spansGrid() {
    List<Integer> leading = range(0, width - 1);
    return width > 2
        && width <= Dims.MAX_ORDER + 1
        && table.sample.size() > 3
        && ((leading.stream().allMatch(table::isWhole) && table.hasFraction(width - 1))
            || table.spanGrid(leading));
  }

  private static Form wide(int labelColumns) {
    return new Form(true, labelColumns);
  }

  static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }
}
