package io.github.coreshape.io.table;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Layout;
import java.util.List;
import java.util.stream.IntStream;

/** Tells how many of a table's first rows are labels. Two answers mean that the file is open. */
final class HeaderRows {
  private static final List<Integer> NONE = List.of(0);
  private static final List<Integer> ONE = List.of(1);
  private static final List<Integer> OPEN = List.of(1, 0);

  private final Sheet sheet;
  private final SheetRow first;
  private final SheetColumns below;

  private HeaderRows(Sheet sheet) {
    this.sheet = sheet;
    first = sheet.head().get(0);
    below = new SheetColumns(sheet, 1);
  }

  static List<Integer> of(Sheet sheet) {
    ReadOptions options = sheet.options();
    if (sheet.hasHeader()) {
      return ONE;
    } else if (options.headerRows() != null) {
      return List.of(options.headerRows());
    } else if (options.layout() == Layout.LABELLED_GRID || namesAnIndex(sheet)) {
      return ONE;
    } else if (sheet.head().size() == 1) {
      return sheet.head().get(0).isWords() ? ONE : NONE;
    }
    return new HeaderRows(sheet).count();
  }

  /**
   * In a table of events no column need hold numbers, so only the asked names may show a header.
   */
  private static boolean namesAnIndex(Sheet sheet) {
    return sheet.options().indexColumns().stream()
        .filter(Numbers::isText)
        .anyMatch(sheet.head().get(0).cells()::contains);
  }

  private List<Integer> count() {
    ReadOptions options = sheet.options();
    boolean named = startsWithNames();
    if (options.layout() == Layout.GRID) {
      return named ? ONE : NONE;
    }
    boolean asLong = options.layout() == Layout.LONG || LongForm.isAsked(options);
    List<Integer> single = named ? ONE : numbered(asLong);
    return asLong ? single : StackedHeader.count(below, single);
  }

  /** Tells whether the first row has text above a column of numbers, or nothing but text. */
  private boolean startsWithNames() {
    List<String> cells = first.filled();
    boolean aboveNumbers =
        IntStream.range(0, cells.size())
            .anyMatch(n -> Numbers.isText(cells.get(n)) && !below.isText(n));
    if (cells.stream().noneMatch(Numbers::isNumber)) {
      return aboveNumbers
          || (cells.size() == first.cells().size() && cells.stream().allMatch(Numbers::isText));
    }
    // Among numbers, text is a slip, unless it is a name before years or a total after them.
    List<String> numbers = cells.stream().filter(Numbers::isNumber).toList();
    return aboveNumbers
        && ((cells.get(0).matches("|\\p{L}[^.,]*+") && Numbers.rise(numbers))
            || TableTotals.isName(cells.get(cells.size() - 1)));
  }

  /** Judges a first row that has numbers above all columns of numbers. */
  private List<Integer> numbered(boolean asLong) {
    int width = first.width();
    int lead = below.namesBeforeNumbers();
    int text = below.textColumns();
    List<String> numbers = first.filled().subList(lead, width);
    if (width < TextSheet.width(below.sample()) || numbers.isEmpty()) {
      return NONE;
    } else if (!numbers.stream().allMatch(Numbers::isNumber)) {
      return NONE;
    } else if (lead == 0 && width > 1 && LabelHints.countsFrom(0, numbers)) {
      // Columns without names, as pandas writes them.
      boolean measured = IntStream.range(0, width).noneMatch(below::isWhole);
      return text > 0 || measured ? ONE : asLong || standsOut(0) ? OPEN : NONE;
    } else if (lead > 0 && first.get(0).isEmpty()) {
      return withEmptyCorner(lead, numbers);
    } else if (lead > 0) {
      return underNames(lead, numbers, asLong);
    } else if (width == 1) {
      boolean measured = below.column(0).stream().noneMatch(Numbers::isDigits);
      return first.get(0).equals("0") && measured ? OPEN : NONE;
    }
    return !asLong && (standsOut(text) || (width > 3 && standsOut(text + 1))) ? OPEN : NONE;
  }

  /** The corner is empty in pandas' files, and in a matrix that lacks its first entry. */
  private List<Integer> withEmptyCorner(int lead, List<String> numbers) {
    if (IntStream.range(0, lead).anyMatch(below::isText)) {
      return ONE;
    } else if (LabelHints.repeats(numbers)) {
      return NONE;
    }
    List<List<String>> labels = below.columns(0, lead);
    boolean key = LabelHints.areKey(labels) && !labels.get(0).contains("");
    boolean levels =
        lead > 1
            && labels.stream().allMatch(LabelHints::repeats)
            && LabelHints.sparsity(labels) <= 1.5;
    if (key && (levels || (LabelHints.countsFrom(0, numbers) && below.isWhole(0)))) {
      return ONE;
    }
    boolean index = IntStream.range(0, lead).allMatch(below::isIndex);
    return standsOut(lead) || (key && (index || below.rises(0) || Numbers.rise(numbers)))
        ? OPEN
        : NONE;
  }

  /** Judges a row such as "shop,product,2015,2016", where the names may be labels as well. */
  private List<Integer> underNames(int lead, List<String> numbers, boolean asLong) {
    List<Integer> names = IntStream.range(0, lead).boxed().toList();
    if (names.stream().anyMatch(n -> below.column(n).contains(first.get(n)))) {
      return NONE;
    } else if (!below.isText(0) && standsOut(lead)) {
      return ONE;
    } else if (LabelHints.repeats(numbers) || !below.isText(0)) {
      return NONE;
    }
    // As data, the row would bring a label of its own to each mode of a table that is full.
    List<List<String>> labels = below.columns(0, lead).stream().map(LabelHints::unmerged).toList();
    boolean full =
        labels.stream().allMatch(LabelHints::repeats) && LabelHints.sparsity(labels) <= 1.25;
    if (lead > 1 && LabelHints.areKey(labels) && (full || standsOut(lead))) {
      return ONE;
    } else if (numbers.size() == 1) {
      return numbers.get(0).equals("0") ? OPEN : NONE;
    } else if (lead == 1 && !asLong && below.isDistinct(0) && Numbers.rise(numbers)) {
      return numbers.stream().allMatch(Numbers::isCount) && !below.isWhole(1) ? ONE : OPEN;
    }
    return standsOut(lead) || (lead > 1 && LabelHints.areKey(labels)) ? OPEN : NONE;
  }

  private boolean standsOut(int from) {
    return from < first.width() && LabelHints.standsOut(below.rows(from));
  }
}
