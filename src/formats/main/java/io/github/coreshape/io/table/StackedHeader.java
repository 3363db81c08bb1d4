package io.github.coreshape.io.table;

import java.util.List;
import java.util.stream.IntStream;

/** A header of several rows. It shows in a first row whose labels repeat or span merged cells. */
final class StackedHeader {
  private StackedHeader() {}

  /**
   * Returns the possible numbers of header rows.
   *
   * @param below the table under its first row
   * @param single the answer if that row needs no others
   */
  static List<Integer> count(SheetColumns below, List<Integer> single) {
    Sheet sheet = below.sheet();
    SheetRow first = sheet.head().get(0);
    List<SheetRow> head = sheet.head();
    SheetColumns last = new SheetColumns(sheet, 0).lowerHalf();
    int names =
        IntStream.range(2, Math.min(LabelHints.MOST_LEVELS + 1, head.size() - 1))
            .filter(row -> namesIndex(head, row))
            .findFirst()
            .orElse(0);
    int from =
        Math.max(
            Math.max(last.textColumns(), corner(head.subList(0, 2))),
            names == 0 ? 0 : head.get(names).width());
    if (head.size() < 3
        || first.cells().size() < last.width()
        || from > last.width() - 2
        || first.get(from).isEmpty()) {
      return single;
    }
    if (IntStream.range(0, from)
        .anyMatch(n -> Numbers.isText(first.get(n)) && below.column(n).contains(first.get(n)))) {
      return single;
    }
    List<List<String>> lines = below.rows(from);
    int words = (int) lines.stream().takeWhile(StackedHeader::areWords).count();
    int depth = LabelHints.keyDepth(lines, 1);
    if (depth < 2 || depth >= head.size() || (names > 0 && depth > names)) {
      return single;
    }
    int count = names > 0 ? names : Math.max(depth, words);
    List<SheetRow> rows = head.subList(0, Math.min(count, head.size() - 1));
    boolean levels = LabelHints.areLevels(lines, depth);
    boolean emptyCorner =
        rows.stream().allMatch(row -> row.get(0).isEmpty())
            && !head.get(rows.size()).get(0).isEmpty();
    boolean textInside = areWords(lines.get(depth - 1));
    boolean namedLevels =
        !last.isText(0) && rows.stream().allMatch(row -> Numbers.isText(row.get(0)));
    boolean merged = words > 0 && first.width() < last.width();
    if (textInside
        || merged
        || namedLevels
        || (names > 0 && (levels || words > 0))
        || (emptyCorner && (levels || words > 0 || last.isText(0)))) {
      return List.of(rows.size());
    } else if (levels || names > 0 || (emptyCorner && !last.column(0).contains(""))) {
      return IntStream.concat(IntStream.of(rows.size()), single.stream().mapToInt(n -> n))
          .boxed()
          .toList();
    }
    return single;
  }

  private static boolean areWords(List<String> line) {
    return 2 * line.stream().filter(Numbers::isText).count()
        > line.stream().filter(cell -> !cell.isEmpty()).count();
  }

  /** Tells whether a row has only the names of the label columns, as pandas puts under a header. */
  static boolean namesIndex(List<SheetRow> rows, int at) {
    SheetRow row = rows.get(at);
    return row.isWords()
        && row.width() < rows.get(at - 1).width()
        && IntStream.range(0, row.width())
            .noneMatch(
                n ->
                    Numbers.isText(row.get(n))
                        && rows.stream()
                            .skip(at + 1L)
                            .anyMatch(later -> later.get(n).equals(row.get(n))));
  }

  /** Returns how many columns come before the labels of several header rows, by those alone. */
  static int corner(List<SheetRow> header) {
    SheetRow top = header.get(0);
    int empty = (int) top.cells().stream().takeWhile(String::isEmpty).count();
    int afterName = 1;
    while (afterName < top.width() && isEmpty(header, afterName)) {
      afterName++;
    }
    boolean named =
        header.stream()
                .allMatch(
                    row -> Numbers.isText(row.get(0)) && row.cells().lastIndexOf(row.get(0)) == 0)
            && !top.get(1).isEmpty()
            && LabelHints.repeats(top.cells());
    return Math.max(empty, afterName > 1 || named ? afterName : 0);
  }

  private static boolean isEmpty(List<SheetRow> rows, int column) {
    return rows.stream().allMatch(row -> row.get(column).isEmpty());
  }
}
