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

  private final List<SheetRow> head;
  private final SheetRow first;
  private final SheetColumns below;

  private HeaderRows(Sheet sheet) {
    head = sheet.head();
    first = sheet.first();
    below = new SheetColumns(sheet, 1);
  }

  static List<Integer> of(Sheet sheet) {
    ReadOptions options = sheet.options();
    // In a table of events no column need hold numbers, so only the asked names may show a header.
    boolean asked =
        options.indexColumns().stream()
            .filter(Numbers::isText)
            .anyMatch(sheet.first().cells()::contains);
    if (options.headerRows() != null) {
      return List.of(options.headerRows());
    } else if (options.layout() == Layout.LABELLED_GRID || asked) {
      return ONE;
    } else if (sheet.head().size() == 1) {
      return sheet.first().isWords() ? ONE : NONE;
    }
    HeaderRows rows = new HeaderRows(sheet);
    if (options.layout() == Layout.GRID) {
      return rows.startsWithNames() ? ONE : NONE;
    }
    boolean asLong = LongForm.isAsked(options);
    List<Integer> single = rows.startsWithNames() ? ONE : rows.numbered(asLong);
    return asLong ? single : rows.stacked(single);
  }

  /** Tells whether the first row has text above a column of numbers, or nothing but text. */
  private boolean startsWithNames() {
    List<String> cells = first.filled();
    boolean aboveNumbers =
        IntStream.range(0, cells.size())
            .anyMatch(n -> Numbers.isText(cells.get(n)) && !below.isText(n));
    List<String> numbers = cells.stream().filter(Numbers::isNumber).toList();
    if (numbers.isEmpty()) {
      return aboveNumbers || first.cells().stream().allMatch(Numbers::isText);
    }
    // Among numbers, text is a slip, unless it is a name before years or a total after them.
    boolean years =
        cells.get(0).matches("|\\p{L}[^.,]*+") && (numbers.size() == 1 || LabelSigns.rise(numbers));
    return aboveNumbers && (years || TableTotals.isName(cells.get(cells.size() - 1)));
  }

  /** Judges a first row that has numbers above all columns of numbers. */
  private List<Integer> numbered(boolean asLong) {
    int lead = below.namesBeforeNumbers();
    List<String> numbers = first.filled().subList(lead, first.width());
    if (first.width() < TextSheet.width(below.sample)
        || numbers.isEmpty()
        || !numbers.stream().allMatch(Numbers::isNumber)
        || recurs(lead)) {
      return NONE;
    } else if (lead > 0) {
      return afterNames(lead, numbers, asLong);
    }
    int text = below.textColumns();
    boolean measured = IntStream.range(0, below.width).noneMatch(below::isWhole);
    boolean unnamed = LabelSigns.countsFrom(0, numbers); // As pandas heads columns without names.
    if (unnamed && below.width > 1 && (text > 0 || measured)) {
      return ONE;
    }
    return (unnamed && (measured || asLong))
            || (!asLong && (standsOut(text) || (below.width > 3 && standsOut(text + 1))))
        ? OPEN
        : NONE;
  }

  /** Judges a row such as "shop,product,2015,2016" or ",0,1", which may also be a row of data. */
  private List<Integer> afterNames(int lead, List<String> numbers, boolean asLong) {
    boolean unnamed = first.get(0).isEmpty();
    boolean aboveText = IntStream.range(0, lead).anyMatch(below::isText);
    if (unnamed ? aboveText : !below.isText(0) && standsOut(lead)) {
      return ONE;
    } else if (LabelSigns.repeats(numbers) || (!unnamed && !below.isText(0))) {
      return NONE;
    }
    List<List<String>> labels = below.columns(0, lead).stream().map(LabelSigns::unmerged).toList();
    boolean key = LabelSigns.areKey(labels) && !(unnamed && below.column(0).contains(""));
    // As data, the row would bring a label of its own to each mode of a table that is full.
    boolean levels =
        labels.stream().allMatch(LabelSigns::repeats) && LabelSigns.sparsity(labels) <= 1.5;
    boolean counted = LabelSigns.countsFrom(0, numbers);
    boolean rising = !asLong && LabelSigns.rise(numbers);
    boolean years =
        rising && numbers.stream().allMatch(Numbers::isCount) && below.hasFraction(lead);
    if (key && (levels || (unnamed ? counted && below.isWhole(0) : years))) {
      return ONE;
    } else if (!unnamed && numbers.size() == 1) {
      return counted ? OPEN : NONE;
    }
    boolean index = lead > 1 || (unnamed && (below.isIndex(0) || LabelSigns.rise(below.column(0))));
    return standsOut(lead) || (key && (rising || index)) ? OPEN : NONE;
  }

  /** Tells whether one of the first cells is a label that its column has again. */
  private boolean recurs(int cells) {
    return IntStream.range(0, cells)
        .anyMatch(n -> Numbers.isText(first.get(n)) && below.column(n).contains(first.get(n)));
  }

  private boolean standsOut(int from) {
    return from < first.width() && LabelSigns.standsOut(below.rows(from));
  }

  /** Looks for several header rows, which show in first labels that repeat or span merged cells. */
  private List<Integer> stacked(List<Integer> single) {
    int skipped = Math.min(head.size() - 1, LabelSigns.MOST_LEVELS);
    List<SheetRow> rows = below.sample;
    int start = Math.min(rows.size() - 1, Math.max(skipped, head.size() / 2) - 1);
    SheetColumns body = new SheetColumns(below.sheet.seenFrom(rows.subList(start, rows.size())), 0);
    int names =
        IntStream.rangeClosed(2, skipped).filter(n -> namesIndex(head, n)).findFirst().orElse(0);
    int from =
        Math.max(
            body.textColumns(), corner(head.subList(0, 2), names == 0 ? null : head.get(names)));
    if (first.cells().size() < body.width
        || from > body.width - 2
        || first.get(from).isEmpty()
        || recurs(from)) {
      return single;
    }
    List<List<String>> lines = below.rows(from);
    int depth = LabelSigns.keyDepth(lines, 1);
    if (depth < 2 || depth >= head.size() || (names > 0 && depth > names)) {
      return single;
    }
    int words = (int) lines.stream().takeWhile(HeaderRows::areWords).count();
    int count = Math.min(names > 0 ? names : Math.max(depth, words), head.size() - 1);
    List<String> starts = head.stream().limit(count).map(row -> row.get(0)).toList();
    boolean levels = LabelSigns.areLevels(lines, depth);
    boolean emptyCorner =
        starts.stream().allMatch(String::isEmpty) && !head.get(count).get(0).isEmpty();
    boolean namedLevels = !body.isText(0) && starts.stream().allMatch(Numbers::isText);
    boolean merged = words > 0 && first.width() < body.width;
    if (areWords(lines.get(depth - 1))
        || merged
        || namedLevels
        || (emptyCorner && body.isText(0))
        || ((names > 0 || emptyCorner) && (levels || words > 0))) {
      return List.of(count);
    }
    boolean open = levels || names > 0 || (emptyCorner && !body.column(0).contains(""));
    return open ? Stream.concat(Stream.of(count), single.stream()).toList() : single;
  }

  private static boolean areWords(List<String> line) {
    return !LabelSigns.half(
        line.stream().filter(cell -> !cell.isEmpty()).toList(), cell -> !Numbers.isText(cell));
  }

  /** Tells whether a row has only the names of the label columns, as pandas puts under a header. */
  static boolean namesIndex(List<SheetRow> rows, int at) {
    SheetRow row = rows.get(at);
    return at > 1
        && at < rows.size() - 1
        && row.isWords()
        && row.width() < rows.get(at - 1).width()
        && IntStream.range(0, row.width())
            .filter(n -> Numbers.isText(row.get(n)))
            .noneMatch(
                n ->
                    rows.stream().skip(at + 1L).anyMatch(later -> later.get(n).equals(row.get(n))));
  }

  /** Returns how many label columns several header rows leave room for. */
  static int corner(List<SheetRow> header, @Nullable SheetRow indexNames) {
    SheetRow top = header.get(0);
    int afterName =
        1
            + (int)
                IntStream.range(1, top.width())
                    .takeWhile(n -> header.stream().allMatch(row -> row.get(n).isEmpty()))
                    .count();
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
