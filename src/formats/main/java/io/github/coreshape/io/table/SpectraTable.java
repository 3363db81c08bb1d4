package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The sequences of a packing problem, in long form or with a column or a row for each mode. */
public final class SpectraTable {
  private static final String MODE = "modes?|axis";
  private static final String INDEX = "index|idx|rank|component|[ikr]";
  private static final String LENGTH = "length|dim|size";
  private static final int MOST_CELLS = 10_000_000;

  /** One mode, under the name that the file gives it. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Sequence(String name, long length, double[] values) {}

  private final Sheet sheet;
  private final Numbers numbers;
  private final List<String> header;
  private final List<SheetRow> rows = new ArrayList<>();

  private SpectraTable(Sheet sheet) {
    this.sheet = sheet;
    numbers = new Numbers(sheet);
    header = isHeader(sheet.first()) ? sheet.first().filled() : List.of();
    long[] cells = {0};
    sheet
        .rows()
        .accept(
            row -> {
              cells[0] += row.cells().size();
              if (cells[0] > MOST_CELLS) {
                throw new BadInputException(
                    "%s has over %s cells: give only the leading values, and a column length.",
                    sheet.name(), Text.count(MOST_CELLS));
              } else if (row.isComment()
                  || row.width() == 0
                  || (!header.isEmpty() && row.line() == sheet.first().line())) {
                return;
              } else if (!header.isEmpty() && row.width() > header.size()) {
                throw new BadInputException(
                    "%s has %d cells for %d columns: with decimal commas, put semicolons between cells.",
                    sheet.at(row), row.width(), header.size());
              }
              rows.add(row);
            });
    if (rows.isEmpty()) {
      throw new BadInputException("%s has no values: add rows of mode,index,value.", sheet.name());
    }
  }

  /** Reads sequences, and refuses one that is not fit for packing by its name in the file. */
  public static List<Sequence> read(Source source, ReadOptions options) throws IOException {
    List<Sequence> all = new SpectraTable(new TextSheet(source, options).table()).sequences();
    for (Sequence one : all) {
      String fault = fault(one);
      if (!fault.isEmpty()) {
        throw new BadInputException(
            "In %s, the mode %s %s.", source, Messages.quote(one.name), fault);
      }
    }
    return all;
  }

  private static String fault(Sequence one) {
    double[] values = one.values;
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i]) || values[i] < 0) {
        String what =
            Double.isNaN(values[i]) ? "a gap" : "the negative or infinite value " + values[i];
        return "has " + what + ": give squared singular values";
      } else if (i > 0 && values[i] > values[i - 1]) {
        return "rises from " + values[i - 1] + " to " + values[i] + ": sort it, largest first";
      }
    }
    return values.length <= one.length
        ? ""
        : "has " + values.length + " values but the length " + one.length + ": correct one of them";
  }

  /** Takes words for a header, and also the numbers 0, 1, … that pandas puts above columns. */
  private static boolean isHeader(SheetRow row) {
    List<String> names = row.filled().subList(row.get(0).isEmpty() ? 1 : 0, row.width());
    return row.isWords()
        || (row.get(0).isEmpty() && names.stream().allMatch(Numbers::isCount))
        || (names.size() > 1
            && names.size() != 3 // The row 0,1,2 may be a mode, an index and a value.
            && IntStream.range(0, names.size()).allMatch(n -> names.get(n).equals("" + n)));
  }

  private List<Sequence> sequences() {
    if (column(MODE) >= 0) {
      return longForm(column(MODE), column(INDEX), column(LENGTH), valueColumn());
    }
    // No sequence rises, so a second column that does is an index.
    boolean indexed =
        rows.stream().allMatch(row -> row.width() == 3 && Numbers.count(row.get(1)) >= 0)
            && IntStream.range(1, rows.size())
                .anyMatch(n -> sheet.count(rows.get(n), 1) > sheet.count(rows.get(n - 1), 1))
            && LabelSigns.repeats(rows.stream().map(row -> row.get(0)).toList());
    return indexed ? longForm(0, 1, -1, 2) : grid();
  }

  private int column(String names) {
    return IntStream.range(0, header.size()).filter(n -> isNamed(n, names)).findFirst().orElse(-1);
  }

  private boolean isNamed(int column, String names) {
    return column < header.size() && IndexColumn.fold(header.get(column)).matches(names);
  }

  private int valueColumn() {
    String given = sheet.options().valueColumn();
    int named = column(given == null ? "values?" : Pattern.quote(IndexColumn.fold(given)));
    int[] others =
        IntStream.range(0, header.size())
            .filter(n -> !isNamed(n, String.join("|", MODE, LENGTH, INDEX, SheetColumns.UNNAMED)))
            .toArray();
    if (named < 0 && (given != null || others.length != 1)) {
      throw new BadInputException(
          "%s has the columns %s: call the one with the squared singular values \"value\".",
          sheet.name(), Messages.quoteAll(header));
    }
    return named < 0 ? others[0] : named;
  }

  private List<Sequence> longForm(
      int modeColumn, int indexColumn, int lengthColumn, int valueColumn) {
    boolean numbered = rows.stream().anyMatch(row -> Numbers.isNumber(row.get(modeColumn)));
    Map<String, Long> named = new HashMap<>();
    TreeMap<Long, TreeMap<Long, SheetRow>> modes = new TreeMap<>();
    for (SheetRow row : rows) {
      String name = sheet.decoded(row, row.get(modeColumn));
      if (name.isEmpty() || Numbers.isMissing(row.get(valueColumn))) {
        throw new BadInputException("%s lacks its mode or value: fill it in.", sheet.at(row));
      }
      numbers.see(row, valueColumn);
      long mode =
          numbered
              ? sheet.count(row, modeColumn)
              : named.computeIfAbsent(IndexColumn.fold(name), key -> (long) named.size());
      TreeMap<Long, SheetRow> ofMode = modes.computeIfAbsent(mode, key -> new TreeMap<>());
      SheetRow earlier =
          ofMode.put(indexColumn < 0 ? ofMode.size() : sheet.count(row, indexColumn), row);
      if (earlier != null) {
        throw new BadInputException(
            "%s repeats the mode %s and the index of line %d: keep one.",
            sheet.at(row), Messages.quote(name), earlier.line());
      }
    }
    checkNoGap(modes, modes.firstKey(), "mode %d");
    Decimal mark = numbers.mark();
    int power = isNamed(valueColumn, "sigma|singular[ _-]?values?") ? 2 : 1;
    if (power == 2) {
      sheet.options().note("%s holds singular values: they were squared.", sheet.name());
    }
    long base = modes.values().stream().mapToLong(TreeMap::firstKey).min().orElse(0);
    List<Sequence> all = new ArrayList<>();
    for (TreeMap<Long, SheetRow> ofMode : modes.values()) {
      String name = ofMode.firstEntry().getValue().get(modeColumn);
      checkNoGap(ofMode, base, "index %d for mode " + Messages.quote(name).replace("%", "%%"));
      long[] lengths =
          ofMode.values().stream()
              .mapToLong(row -> lengthColumn < 0 ? ofMode.size() : sheet.count(row, lengthColumn))
              .distinct()
              .toArray();
      if (lengths.length > 1) {
        throw new BadInputException(
            "%s gives the mode %s several lengths: use one throughout.",
            sheet.name(), Messages.quote(name));
      }
      all.add(
          new Sequence(
              name,
              lengths[0],
              ofMode.values().stream()
                  .mapToDouble(row -> Math.pow(Numbers.parse(row.get(valueColumn), mark), power))
                  .toArray()));
    }
    return all;
  }

  private void checkNoGap(NavigableMap<Long, ?> numbered, long first, String what) {
    for (long n = Math.min(1, first); n < numbered.lastKey(); n++) {
      if (!numbered.containsKey(n)) {
        throw new BadInputException(
            "%s has no " + what + ": count from 0 or 1 and leave none out.", sheet.name(), n);
      }
    }
  }

  /** Reads a column for each mode or, if there is no header and only that fits, a row for each. */
  private List<Sequence> grid() {
    boolean labelled =
        header.isEmpty()
            ? Numbers.isText(rows.get(0).get(0))
            : isNamed(0, INDEX + "|" + SheetColumns.UNNAMED);
    int first = labelled ? 1 : 0;
    int width = Math.max(header.size(), rows.stream().mapToInt(SheetRow::width).max().orElse(0));
    if (width <= first || (long) width * rows.size() > MOST_CELLS) {
      throw new BadInputException(
          "%s is no table of spectra: give the columns mode,index,value.", sheet.name());
    }
    rows.forEach(row -> IntStream.range(first, row.width()).forEach(n -> numbers.see(row, n)));
    // Columns that are all called "mode N" go by their numbers.
    boolean numbered =
        IntStream.range(first, width).allMatch(n -> isNamed(n, "mode[ _-]?\\d{1,9}"));
    List<Sequence> byColumn =
        IntStream.range(first, width)
            .boxed()
            .sorted(
                Comparator.comparingInt(
                    n -> numbered ? Integer.parseInt(header.get(n).replaceAll("\\D", "")) : n))
            .map(
                n ->
                    sequence(
                        header.isEmpty() ? "" + n : header.get(n),
                        rows.stream().map(row -> row.get(n))))
            .toList();
    List<Sequence> byRow =
        rows.stream()
            .map(
                row ->
                    sequence(
                        labelled ? row.get(0) : "on line " + row.line(),
                        row.cells().stream().skip(first)))
            .toList();
    if (!header.isEmpty() || labelled || !fall(byRow)) {
      return header.isEmpty() && labelled ? byRow : byColumn;
    } else if (fall(byColumn) && !Arrays.deepEquals(values(byRow), values(byColumn))) {
      throw new BadInputException(
          "The modes in %s may be its rows or its columns: put a name above each column, or before each row.",
          sheet.name());
    }
    return byRow;
  }

  /** Parses cells up to the last that is not missing. */
  private Sequence sequence(String name, Stream<String> cells) {
    Decimal mark = numbers.mark();
    double[] values = cells.mapToDouble(cell -> Numbers.parse(cell, mark)).toArray();
    int length =
        IntStream.range(0, values.length).filter(n -> !Double.isNaN(values[n])).max().orElse(-1)
            + 1;
    return new Sequence(name, length, Arrays.copyOf(values, length));
  }

  private static boolean fall(List<Sequence> all) {
    return all.stream().allMatch(one -> fault(one).isEmpty());
  }

  public static double[][] values(List<Sequence> all) {
    return all.stream().map(Sequence::values).toArray(double[][]::new);
  }
}
