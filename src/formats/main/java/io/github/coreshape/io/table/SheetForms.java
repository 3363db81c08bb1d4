package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tells from its first rows whether a table is in long form or wide, and which columns are labels.
 * Where two readings are likely it asks, because either would give a tensor without complaint.
 */
final class SheetForms {
  private static final List<Form> LONG = List.of(new Form.Rows());
  private static final List<Form> LONG_OR_MATRIX = List.of(new Form.Rows(), new Form.Wide(0));
  private static final List<Form> LABELS_OR_NOT = List.of(new Form.Wide(1), new Form.Wide(0));

  /** Long form is no likely reading of a full table if it fills under one cell in so many. */
  private static final int MOST_SPARSITY = 1000;

  private final SheetColumns table;
  private final int width;

  private SheetForms(SheetColumns table) {
    this.table = table;
    width = table.width();
  }

  static Tensor read(Sheet sheet) {
    checkOptions(sheet.options());
    List<Integer> headers = HeaderRows.of(sheet);
    List<String> choices = new ArrayList<>();
    String cause = headers.size() > 1 ? mayBeLabels("row", sheet.head().get(0).filled()) : "";
    for (int headerRows : headers) {
      SheetColumns table = new SheetColumns(sheet, headerRows);
      List<Form> forms = new SheetForms(table).forms();
      if (headers.size() == 1 && forms.size() == 1) {
        Tensor x = TableTotals.removed(forms.get(0).read(table), sheet);
        noteNumericHeader(table);
        return x;
      }
      cause = cause.isEmpty() ? cause(table, forms) : cause;
      for (Form form : forms) {
        String rows = headers.size() > 1 ? "--header-rows " + headerRows + " " : "";
        String flags = forms.size() > 1 ? form.flags(table) + " " : "";
        choices.add(rows + flags + "for " + form.meaning(table));
      }
    }
    int last = choices.size() - 1;
    throw new BadInputException(
        "In %s, %s: give %s, or %s.",
        sheet.name(), cause, String.join(", ", choices.subList(0, last)), choices.get(last));
  }

  private static void checkOptions(ReadOptions options) {
    boolean wide =
        options.labelColumns() != null
            || (options.headerRows() != null && options.headerRows() > 1)
            || (options.layout() != null && options.layout() != Layout.LONG);
    if (wide && (LongForm.isAsked(options) || options.layout() == Layout.LONG)) {
      throw new BadInputException(
          "The options ask for a wide table and for one in long form: with a grid, label columns or"
              + " several header rows, leave out --value-column, --index-columns, --aggregate and"
              + " the long layout.");
    }
  }

  private static String cause(SheetColumns table, List<Form> forms) {
    return forms.equals(LABELS_OR_NOT)
        ? mayBeLabels("column", table.column(0))
        : "the columns " + firstFew(table.names()) + " may each be labels or values";
  }

  private static String mayBeLabels(String line, List<String> cells) {
    return "the first " + line + " (" + firstFew(cells) + ") may be labels or data";
  }

  private static String firstFew(List<String> cells) {
    return Messages.quoteAll(cells.stream().limit(5).toList()) + (cells.size() > 5 ? ", ..." : "");
  }

  /** Says so if nothing but their look made labels of a row of numbers. */
  private static void noteNumericHeader(SheetColumns table) {
    Sheet sheet = table.sheet();
    SheetRow first = sheet.head().get(0);
    if (table.headerRows() == 1
        && !sheet.hasHeader()
        && sheet.options().headerRows() == null
        && sheet.options().layout() == null
        && !first.get(0).isEmpty()
        && first.cells().stream().anyMatch(Numbers::isNumber)
        && range(0, table.width()).stream()
            .allMatch(n -> table.isText(n) != Numbers.isNumber(first.get(n)))) {
      sheet
          .options()
          .note(
              "The first row of %s was read as labels: if it is data, add --header-rows 0.",
              sheet.name());
    }
  }

  private List<Form> forms() {
    ReadOptions options = table.sheet().options();
    if (options.layout() == Layout.LONG || LongForm.isAsked(options)) {
      return LONG;
    } else if (options.labelColumns() != null) {
      return wide(options.labelColumns());
    } else if (options.layout() == Layout.LABELLED_GRID) {
      return wide(1);
    } else if (table.headerRows() > 1) {
      int labels = Math.max(table.textColumns(), table.corner());
      return labels > 0 ? wide(labels) : matrixIfClear();
    } else if (options.layout() == Layout.GRID || width == 1) {
      return wide(table.isText(0) ? 1 : 0);
    }
    return table.hasHeader() ? withHeader() : withoutHeader();
  }

  private List<Form> withHeader() {
    int first = table.hasRowNumbers() ? 1 : 0;
    List<Integer> columns = range(first, width);
    int text = table.textColumns();
    int lead = table.namesBeforeNumbers();
    int unnamed = (int) table.names().stream().takeWhile(String::isEmpty).count();
    List<String> heads = TableTotals.without(table.names().subList(lead, width));
    boolean numbered =
        !heads.isEmpty()
            && (heads.stream().allMatch(Numbers::isNumber) || !Dates.readings(heads).isEmpty());
    int labels = numbered && range(0, lead).stream().allMatch(this::mayLabel) ? lead : unnamed;
    if (ValueColumn.named(table, columns) >= 0) {
      return LONG;
    } else if (labels > 1 && labels >= text) {
      return labelled(labels, Math.max(first + 1, text));
    } else if (first == 1 && text == 2 && width > 3 && table.isDistinct(1)) {
      return wide(2);
    }
    List<Form> unstacked = numbered && lead == 1 && text < 2 ? List.of() : unstacked(first);
    if (!unstacked.isEmpty()) {
      return unstacked;
    } else if (text > 1) {
      return LONG;
    }
    numbered =
        TableTotals.without(table.names().subList(1, width)).stream().allMatch(Numbers::isNumber);
    if (numbered && lead == 0 && spansGrid()) {
      return LONG_OR_MATRIX;
    } else if (width > Dims.MAX_ORDER + 1
        || numbered
        || columns.size() < 3
        || table.isDistinct(first)) {
      return width == 2 && table.isText(0) ? LONG : labelledIfClear(numbered);
    }
    int values = ValueColumn.likely(table, columns);
    List<Integer> others = columns.stream().filter(column -> column != values).toList();
    if (table.isText(0) || (values >= 0 && (table.spanGrid(others) || !table.isIndex(values)))) {
      return LONG;
    }
    boolean indexed = values >= 0 && others.stream().limit(2).allMatch(table::isIndex);
    return indexed ? List.of(new Form.Rows(), new Form.Wide(first)) : labelledIfClear(false);
  }

  /** Takes named columns of numbers for labels, unless the rows differ without them. */
  private List<Form> labelled(int labels, int least) {
    List<Form> forms = labels == width - 1 ? LONG : wide(labels);
    if (labels <= least
        || !LabelHints.areKey(table.columns(table.hasRowNumbers() ? 1 : 0, least))) {
      return forms;
    }
    return List.of(forms.get(0), new Form.Wide(table.isText(least - 1) ? least : least - 1));
  }

  private boolean mayLabel(int column) {
    return LabelHints.repeats(table.column(column))
        || !table.hasFraction(column)
        || table.names().get(column).isEmpty();
  }

  /** Returns the readings of a table whose first columns tell its rows apart, with more to come. */
  private List<Form> unstacked(int first) {
    List<List<String>> lines = table.columns(first, Math.min(width, first + LabelHints.COMPARED));
    int depth = LabelHints.keyDepth(lines, table.textColumns() - first);
    int labels = first + depth;
    if (depth < 2
        || labels > width - 2
        || !LabelHints.areLevels(lines, depth)
        || lines.subList(depth, lines.size() - 1).stream()
            .allMatch(line -> LabelHints.distinct(line) == 1 && line.size() > 1)) {
      return List.of();
    }
    List<Form> forms = new ArrayList<>(wide(labels));
    // A margin shows where the labels end, so no later column is an index and no earlier one data.
    boolean margin = lines.get(0).size() < table.sample().size();
    boolean open =
        !margin
            && width <= Dims.MAX_ORDER + 1
            && LabelHints.sparsity(lines.subList(0, lines.size() - 1)) <= MOST_SPARSITY;
    int values = open ? ValueColumn.likely(table, range(first, width)) : -1;
    forms.add(values < 0 ? new Form.OneColumn(range(first, labels)) : new Form.Rows());
    if (table.textColumns() < 2 && !margin) {
      forms.add(new Form.Wide(Math.max(first, table.textColumns())));
    }
    return forms;
  }

  /** Judges the first column of a grid under a header. */
  private List<Form> labelledIfClear(boolean numberedColumns) {
    String corner = table.names().get(0);
    if (table.isText(0)
        || SheetColumns.isUnnamed(corner)
        || (numberedColumns && Numbers.isText(corner))) {
      return wide(1);
    }
    boolean aloneWhole = table.isWhole(0) && !table.isWhole(width - 1) && table.isDistinct(0);
    boolean risesAlone = table.rises(0) && !range(1, width).stream().allMatch(table::rises);
    return aloneWhole || (table.rises(0) && width == 2) || (risesAlone && table.sample().size() > 3)
        ? LABELS_OR_NOT
        : matrixIfClear();
  }

  private List<Form> matrixIfClear() {
    List<List<String>> lines = table.columns(0, Math.min(width, LabelHints.COMPARED));
    return LabelHints.standsOut(lines) ? LABELS_OR_NOT : wide(0);
  }

  private List<Form> withoutHeader() {
    List<Form> unstacked = unstacked(0);
    if (!unstacked.isEmpty()) {
      return unstacked;
    } else if (table.textColumns() > 1
        || (table.isText(0) && !table.isDistinct(0) && width <= Dims.MAX_ORDER + 1)) {
      return LONG;
    } else if (table.isText(0)) {
      return wide(1);
    }
    return spansGrid() ? LONG_OR_MATRIX : matrixIfClear();
  }

  /** Tells whether a table of numbers could be coordinates with a value after them. */
  private boolean spansGrid() {
    List<Integer> leading = range(0, width - 1);
    return width > 2
        && width <= Dims.MAX_ORDER + 1
        && table.sample().size() > 3
        && ((leading.stream().allMatch(table::isWhole) && table.hasFraction(width - 1))
            || table.spanGrid(leading));
  }

  private static List<Form> wide(int labelColumns) {
    return List.of(new Form.Wide(labelColumns));
  }

  static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }
}
