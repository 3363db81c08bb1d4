package io.github.coreshape.io.table;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Layout;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells how many of a table's first rows are labels. Text, an empty corner or the names of label
 * columns settle that. Numbers that only look like labels leave two answers, for the user.
 */
final class HeaderRows {
  private static final List<Integer> NONE = List.of(0);
  private static final List<Integer> ONE = List.of(1);
  private static final List<Integer> OPEN = List.of(1, 0);

  private HeaderRows() {}

  static List<Integer> of(Sheet sheet) {
    ReadOptions options = sheet.options();
    // In a table of events no column need hold numbers, so only the asked names may show a header.
    boolean asked =
        options.indexColumns().stream()
            .filter(Numbers::isText)
            .anyMatch(sheet.first().cells()::contains);
    if (options.headerRows() != null) {
      return List.of(options.headerRows());
    } else if (options.has(Layout.LABELLED_GRID) || asked) {
      return ONE;
    } else if (sheet.head().size() == 1) {
      return sheet.first().isWords() ? ONE : NONE;
    }
    SheetColumns below = new SheetColumns(sheet, 1);
    if (options.has(Layout.GRID)) {
      return areNames(sheet.first(), below) ? ONE : NONE;
    }
    List<Integer> single = areNames(sheet.first(), below) ? ONE : numbered(sheet.first(), below);
    return LongForm.isAsked(options) ? single : stacked(below, single);
  }

  /** Tells whether the first row has text above a column of numbers, or nothing but text. */
  private static boolean areNames(SheetRow first, SheetColumns below) {
    boolean aboveNumbers =
        IntStream.range(0, first.width())
            .anyMatch(n -> Numbers.isText(first.get(n)) && !below.isText(n));
    List<String> numbers = first.cells().stream().filter(Numbers::isNumber).toList();
    if (numbers.isEmpty()) {
      return aboveNumbers || first.cells().stream().allMatch(Numbers::isText);
    }
    // Among numbers, text is a slip, unless it is a name before years or a total after them.
    boolean years =
        first.get(0).matches("|\\p{L}[^.,]*+") && (numbers.size() == 1 || LabelSigns.rise(numbers));
    return aboveNumbers && (years || TableTotals.isName(first.get(first.width() - 1)));
  }

  /** Judges a first row such as "shop,product,2015,2016", ",0,1" or "0,1,2", which may be data. */
  private static List<Integer> numbered(SheetRow first, SheetColumns below) {
    int lead = below.namesBeforeNumbers();
    int text = below.textColumns();
    List<String> numbers = first.filled().subList(lead, first.width());
    if (first.width() < SheetRow.usualWidth(below.sample)
        || numbers.isEmpty()
        || !numbers.stream().allMatch(Numbers::isNumber)
        || recurs(below, lead)) {
      return NONE;
    }
    boolean unnamed = first.get(0).isEmpty();
    boolean counted = LabelSigns.countsFrom(0, numbers); // As pandas heads columns without names.
    boolean measured = IntStream.range(0, below.width).noneMatch(below::isWhole);
    if ((unnamed && text > 0)
        || (counted && lead == 0 && below.width > 1 && (text > 0 || measured))) {
      return ONE;
    } else if (LabelSigns.repeats(numbers)) {
      return NONE;
    }
    boolean asLong = LongForm.isAsked(below.sheet.options());
    boolean rising = !asLong && LabelSigns.rise(numbers);
    List<List<String>> labels = below.columns(0, lead).stream().map(LabelSigns::unmerged).toList();
    if (lead > 0
        && (unnamed ? !below.column(0).contains("") : below.isText(0))
        && LabelSigns.areKey(labels)) {
      // As data, the row would bring a label of its own to each mode of a table that is full.
      boolean levels =
          labels.stream().allMatch(LabelSigns::repeats) && LabelSigns.sparsity(labels) <= 1.5;
      boolean years =
          rising && numbers.stream().allMatch(Numbers::isWhole) && below.hasFraction(lead);
      boolean index =
          unnamed
              ? below.isIndex(0) || LabelSigns.rise(below.column(0))
              : lead > 1 && numbers.size() > 1;
      if (levels || (unnamed ? counted && below.isWhole(0) : years)) {
        return ONE;
      } else if (rising || index) {
        return OPEN;
      }
    }
    // The corner may hold a number too.
    boolean standsOut =
        IntStream.rangeClosed(lead, lead == 0 && below.width > 3 ? 1 : lead)
            .anyMatch(from -> LabelSigns.standsOut(below.rows(from)));
    if (lead > 0 && !unnamed && !below.isText(0)) {
      return standsOut ? ONE : NONE; // As data, the row would have text among numbers.
    }
    return (counted && (lead > 0 || measured || asLong)) || (standsOut && !asLong) ? OPEN : NONE;
  }

  /** Tells whether one of the first row's first cells is a label that its column has again. */
  private static boolean recurs(SheetColumns below, int cells) {
    SheetRow first = below.sheet.first();
    return IntStream.range(0, cells)
        .anyMatch(n -> Numbers.isText(first.get(n)) && below.column(n).contains(first.get(n)));
  }

  /** Looks for several header rows, which show in first labels that repeat or span merged cells. */
  private static List<Integer> stacked(SheetColumns below, List<Integer> single) {
    List<SheetRow> head = below.sheet.head();
    SheetRow first = head.get(0);
    int most = Math.min(below.sample.size(), LabelSigns.MOST_LEVELS);
    SheetColumns body =
        new SheetColumns(below.sheet, Math.max(most, head.size() - Sheet.HEAD_ROWS));
    int names =
        IntStream.rangeClosed(2, LabelSigns.MOST_LEVELS)
            .filter(n -> namesIndex(head, n))
            .findFirst()
            .orElse(0);
    int from =
        Math.max(
            body.textColumns(), corner(head.subList(0, 2), names == 0 ? null : head.get(names)));
    int width = SheetRow.usualWidth(body.sample);
    if (first.cells().size() < width
        || from > width - 2
        || first.get(from).isEmpty()
        || recurs(below, from)) {
      return single;
    }
    List<List<String>> lines = below.rows(from);
    int depth = LabelSigns.keyDepth(lines, 1);
    if (depth < 2 || depth >= head.size() || (names > 0 && depth > names)) {
      return single;
    }
    int words = (int) lines.stream().takeWhile(HeaderRows::areWords).count();
    int count = Math.min(names > 0 ? names : Math.max(depth, words), head.size() - 1);
    List<String> corner = SheetRow.column(head.subList(0, count), 0);
    // Pandas and spreadsheets mark their levels by names, an empty corner or merged cells.
    boolean marked =
        names > 0
            || (corner.stream().allMatch(String::isEmpty) && !head.get(count).get(0).isEmpty())
            || (corner.stream().allMatch(Numbers::isText) && !body.isText(0))
            || (words > 0 && first.width() < width);
    boolean levels = LabelSigns.areLevels(lines, depth);
    if (areWords(lines.get(depth - 1)) || (marked && (levels || words > 0))) {
      return List.of(count);
    }
    return marked || levels ? Stream.concat(Stream.of(count), single.stream()).toList() : single;
  }

  private static boolean areWords(List<String> line) {
    return line.stream().filter(Numbers::isText).count()
        > line.stream().filter(Numbers::isNumber).count();
  }

  /** Tells whether a row has only the names of the label columns, as pandas puts under a header. */
  static boolean namesIndex(List<SheetRow> rows, int at) {
    if (at < 2 || at >= rows.size() - 1) {
      return false;
    }
    SheetRow row = rows.get(at);
    List<SheetRow> later = rows.subList(at + 1, rows.size());
    return row.isWords()
        && row.width() < rows.get(at - 1).width()
        && IntStream.range(0, row.width())
            .noneMatch(
                n -> Numbers.isText(row.get(n)) && SheetRow.column(later, n).contains(row.get(n)));
  }

  /** Returns how many label columns several header rows leave room for. */
  static int corner(List<SheetRow> header, @Nullable SheetRow indexNames) {
    SheetRow top = header.get(0);
    // Each row may start with the name of its level, and has nothing above other label columns.
    int afterName = 1;
    while (afterName < top.width()
        && String.join("", SheetRow.column(header, afterName)).isEmpty()) {
      afterName++;
    }
    boolean named =
        !top.get(1).isEmpty()
            && LabelSigns.repeats(top.cells())
            && header.stream()
                .allMatch(
                    row -> Numbers.isText(row.get(0)) && row.cells().lastIndexOf(row.get(0)) == 0);
    int corner = Math.max(top.indent(), afterName > 1 || named ? afterName : 0);
    return Math.max(corner, indexNames == null ? 0 : indexNames.width());
  }
}
