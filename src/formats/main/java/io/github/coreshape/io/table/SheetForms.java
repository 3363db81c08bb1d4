package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Tells from its first rows whether a table is in long form or wide, and which columns are labels.
 * Where two readings are likely it asks, because either would give a tensor without complaint.
 */
final class SheetForms {
  /** A form is the number of a wide table's label columns, or else this. */
  private static final int LONG = -1;

  private SheetForms() {}

  static Tensor read(Sheet sheet) {
    List<Integer> headers = HeaderRows.of(sheet);
    List<String> choices = new ArrayList<>();
    for (int rows : headers) {
      SheetColumns table = new SheetColumns(sheet, rows);
      List<Integer> forms = forms(table);
      for (int form : forms) {
        if (headers.size() == 1 && forms.size() == 1) {
          return form == LONG
              ? new LongForm(table, sheet, sheet.options()).read()
              : TableReader.wide(table, form);
        }
        String flag = form == LONG ? "--layout long " : "--label-columns " + form + " ";
        String flags =
            (headers.size() > 1 ? "--header-rows " + rows + " " : "")
                + (forms.size() > 1 ? flag : "");
        choices.add(flags + "for " + meaning(table.sample.get(0), form));
      }
    }
    throw sheet.refusal(
        "has numbers that may be labels or data: give %s", String.join(", or ", choices));
  }

  private static String meaning(SheetRow top, int form) {
    String values =
        form == LONG
            ? "one entry to a row from"
            : "values that start with " + quote(top.get(form)) + " on";
    return values + " line " + top.line();
  }

  private static List<Integer> forms(SheetColumns table) {
    ReadOptions options = table.sheet.options();
    boolean grid = options.choice(Layout.class) != null && !options.has(Layout.LONG);
    if (LongForm.isAsked(options)) {
      if (grid || options.labelColumns() != null || table.header.size() > 1) {
        throw new BadInputException(
            "The options ask for a wide table and for one in long form: leave out those for the grid, label columns or several header rows, or else the others.");
      }
      return List.of(LONG);
    } else if (options.labelColumns() != null || options.has(Layout.LABELLED_GRID)) {
      return List.of(Objects.requireNonNullElse(options.labelColumns(), 1));
    } else if (table.header.size() > 1) {
      int labels = Math.max(table.textColumns(), HeaderRows.corner(table.header, table.indexNames));
      return labels > 0 || !LabelSigns.standsOut(table.columns(0, table.width))
          ? List.of(labels)
          : List.of(1, 0);
    } else if (grid || table.width == 1) {
      return List.of(table.isText(0) ? 1 : 0);
    }
    return LongForm.named(table, range(0, table.width)) >= 0 ? List.of(LONG) : unasked(table);
  }

  /** Judges a table with one header row or none, of which no option says anything. */
  private static List<Integer> unasked(SheetColumns table) {
    int first = table.rowNumbers();
    int text = table.textColumns();
    int lead = table.header.isEmpty() ? 0 : table.namesBeforeNumbers();
    List<String> heads = TableTotals.without(table.names.subList(lead, table.width));
    IntPredicate measured =
        n -> table.isDistinct(n) && table.hasFraction(n) && !table.names.get(n).isEmpty();
    boolean numbered =
        !heads.isEmpty()
            && (heads.stream().allMatch(Numbers::isNumber) || !Dates.readings(heads).isEmpty())
            && (lead == 1 || IntStream.range(0, lead).noneMatch(measured));
    // A header shows its label columns by having no numbers above them, or nothing at all.
    int stated = numbered ? lead : table.sheet.first().indent();
    if (stated >= Math.max(numbered ? 1 : 2, text)) {
      int form = stated == table.width - 1 && (stated > 1 || text > 0) ? LONG : stated;
      int least = Math.max(first + 1, text);
      boolean spare = stated > least && LabelSigns.areKey(table.columns(first, least));
      return spare ? List.of(form, Math.max(first, text)) : List.of(form);
    }
    List<Integer> unstacked = unstacked(table);
    if (!unstacked.isEmpty()) {
      return unstacked;
    } else if (text == 0) {
      return ofNumbers(table, !numbered);
    }
    boolean rowNames =
        text == first + 1 && (table.isDistinct(first) || table.width > Dims.MAX_ORDER + 1);
    return List.of(rowNames && (table.width > text + 1 || table.header.isEmpty()) ? text : LONG);
  }

  /** Returns the readings of a table whose first columns tell its rows apart, with more to come. */
  private static List<Integer> unstacked(SheetColumns table) {
    int first = table.rowNumbers();
    int text = table.textColumns();
    List<List<String>> lines = table.columns(first, table.width);
    int depth = LabelSigns.keyDepth(lines, text - first);
    if (depth < 2
        || first + depth > table.width - 2
        || !LabelSigns.areLevels(lines, depth)
        || lines.subList(depth, lines.size() - 1).stream()
            .allMatch(line -> LabelSigns.distinct(line) == 1 && line.size() > 1)) {
      return List.of();
    } else if (lines.get(0).size() < table.sample.size()) {
      return List.of(first + depth); // A margin shows where the labels end.
    }
    return text < 2
        ? List.of(first + depth, LONG, Math.max(first, text))
        : List.of(first + depth, LONG);
  }

  /** Judges a table without text: it may be coordinates and values, or have labels in column 0. */
  private static List<Integer> ofNumbers(SheetColumns table, boolean named) {
    int first = table.rowNumbers();
    int last = table.width - 1;
    if (last - first > 1
        && last <= Dims.MAX_ORDER
        && (named ? !table.isDistinct(first) : table.sample.size() > 3)) {
      int values = named ? LongForm.likely(table, range(first, table.width)) : last;
      List<Integer> others = range(first, table.width).stream().filter(n -> n != values).toList();
      boolean whole = others.stream().allMatch(table::isWhole);
      if (values >= 0
          && (table.spanGrid(others)
              || (named ? !table.isIndex(values) : whole && table.hasFraction(last)))) {
        return named ? List.of(LONG) : List.of(LONG, 0);
      } else if (values >= 0 && named && others.stream().limit(2).allMatch(table::isIndex)) {
        return List.of(LONG, first);
      }
    }
    if (table.names.get(0).matches(SheetColumns.UNNAMED)) {
      return List.of(1);
    }
    // Under a header, ids and times are likely enough to ask on less.
    boolean ids = table.isWhole(0) && !table.isWhole(last) && table.isDistinct(0);
    boolean times =
        LabelSigns.rise(table.column(0))
            && (last == 1 || (table.sample.size() > 3 && !LabelSigns.rise(table.column(last))));
    boolean open =
        ((ids || times) && !table.header.isEmpty())
            || LabelSigns.standsOut(table.columns(0, table.width));
    return open ? List.of(1, 0) : List.of(0);
  }

  static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }
}
