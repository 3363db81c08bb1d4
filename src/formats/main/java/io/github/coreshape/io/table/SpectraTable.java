package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;
import static io.github.coreshape.io.file.Messages.quoteAll;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The sequences of a packing problem, in long form or with a column or a row for each mode. */
public final class SpectraTable {
  private static final String MODE = "modes?|axis";
  private static final String INDEX = "index|idx|rank|component|[ikr]";
  private static final String LENGTH = "length|dim|size";
  private static final int MOST_CELLS = 10_000_000;

  /** One mode, under the name that the file gives it. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Sequence(String name, long length, double[] values) {
    /** Says why it is not fit for packing, if it is not. */
    private Optional<String> fault() {
      for (int i = 0; i < values.length; i++) {
        if (!Double.isFinite(values[i]) || values[i] < 0) {
          String what =
              Double.isNaN(values[i]) ? "a gap" : "the negative or infinite value " + values[i];
          return Optional.of("has " + what + ": give squared singular values");
        } else if (i > 0 && values[i] > values[i - 1]) {
          return Optional.of(
              "rises from " + values[i - 1] + " to " + values[i] + ": sort it, largest first");
        }
      }
      String tooMany =
          "has " + values.length + " values but the length " + length + ": correct one";
      return values.length > length ? Optional.of(tooMany) : Optional.empty();
    }
  }

  private final Sheet sheet;
  private final DecimalMark numbers;
  private final List<String> header;
  private final List<SheetRow> rows = new ArrayList<>();
  private int width;

  private SpectraTable(Sheet sheet) {
    this.sheet = sheet;
    numbers = new DecimalMark(sheet);
    header = isHeader(sheet.first()) ? sheet.first().filled() : List.of();
    width = header.size();
    sheet.forEachAfter(header.isEmpty() ? 0 : sheet.first().line(), this::add);
    if (rows.isEmpty()) {
      throw sheet.refusal("has no values: add rows of mode,index,value");
    }
  }

  private void add(SheetRow row) {
    if (row.isComment() || row.width() == 0) {
      return;
    } else if (!header.isEmpty() && row.width() > width) {
      throw sheet.refusal(
          row, "has too many cells: with decimal commas, put semicolons between them");
    }
    rows.add(row);
    width = Math.max(width, row.width());
    if ((long) width * rows.size() > MOST_CELLS) {
      throw sheet.refusal(
          "has over 10 million cells: give the leading values, and a column length");
    }
  }

  /** Reads sequences, and refuses one that is not fit for packing by its name in the file. */
  public static List<Sequence> read(Source source, ReadOptions options) throws IOException {
    List<Sequence> all = new SpectraTable(TextSheet.of(source, options)).sequences();
    for (Sequence one : all) {
      if (one.fault().isPresent()) {
        throw new BadInputException(
            "In %s, the mode %s %s.", source, quote(one.name), one.fault().get());
      }
    }
    return all;
  }

  /** Takes words for a header, and also the numbers 0, 1, … that pandas puts above columns. */
  private static boolean isHeader(SheetRow row) {
    boolean unnamed =
        row.get(0).isEmpty() && row.filled().stream().skip(1).allMatch(Numbers::isWhole);
    // The row 0,1,2 may be a mode, an index and a value.
    boolean counted = row.width() > 1 && row.width() != 3 && LabelSigns.countsFrom(0, row.filled());
    return row.isWords() || unnamed || counted;
  }

  private List<Sequence> sequences() {
    if (column(MODE) >= 0) {
      return longForm(column(MODE), column(INDEX), column(LENGTH), valueColumn());
    }
    // No sequence rises, so a second column that does is an index.
    long[] second =
        rows.stream().mapToLong(row -> row.width() == 3 ? Numbers.count(row.get(1)) : -1).toArray();
    boolean indexed =
        LongStream.of(second).allMatch(index -> index >= 0)
            && IntStream.range(1, second.length).anyMatch(n -> second[n] > second[n - 1])
            && LabelSigns.repeats(SheetRow.column(rows, 0));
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
    String known = String.join("|", MODE, LENGTH, INDEX, SheetColumns.UNNAMED);
    int[] others = IntStream.range(0, width).filter(n -> !isNamed(n, known)).toArray();
    if (named < 0 && (given != null || others.length != 1)) {
      throw sheet.refusal(
          "has the columns %s: call that of the spectra \"value\"", quoteAll(header));
    }
    return named < 0 ? others[0] : named;
  }

  private List<Sequence> longForm(int mode, int index, int length, int value) {
    boolean numbered = SheetRow.column(rows, mode).stream().anyMatch(Numbers::isNumber);
    Map<Object, List<SheetRow>> byMode = numbered ? new TreeMap<>() : new LinkedHashMap<>();
    for (SheetRow row : rows) {
      if (row.get(mode).isEmpty() || Numbers.isMissing(row.get(value))) {
        throw sheet.refusal(row, "lacks its mode or value: fill it in");
      }
      numbers.parse(row, value);
      Object key =
          numbered ? (Object) sheet.count(row, mode) : IndexColumn.fold(sheet.text(row, mode));
      byMode.computeIfAbsent(key, first -> new ArrayList<>()).add(row);
    }
    if (numbered) {
      checkCounts(byMode.values().stream().map(ofMode -> ofMode.get(0)).toList(), mode, "mode");
    }
    int power = isNamed(value, "sigma|singular[ _-]?values?") ? 2 : 1;
    if (power == 2) {
      sheet.note("holds singular values: they were squared");
    }
    List<Sequence> all = new ArrayList<>();
    for (List<SheetRow> ofMode : byMode.values()) {
      String name = ofMode.get(0).get(mode);
      if (index >= 0) {
        ofMode.sort(Comparator.comparingLong(row -> sheet.count(row, index)));
        checkCounts(ofMode, index, "index");
      }
      long stated = length < 0 ? ofMode.size() : sheet.count(ofMode.get(0), length);
      if (length >= 0 && ofMode.stream().anyMatch(row -> sheet.count(row, length) != stated)) {
        throw sheet.refusal("gives the mode %s several lengths: use one throughout", quote(name));
      }
      all.add(
          new Sequence(
              name,
              stated,
              parse(SheetRow.column(ofMode, value)).map(x -> Math.pow(x, power)).toArray()));
    }
    return all;
  }

  /** Checks that sorted rows count up by one: from 0 if any row of the file does, else from 1. */
  private void checkCounts(List<SheetRow> sorted, int column, String what) {
    long due = rows.stream().anyMatch(row -> sheet.count(row, column) == 0) ? 0 : 1;
    for (SheetRow row : sorted) {
      if (sheet.count(row, column) < due) {
        throw sheet.refusal(row, "repeats the %s of another: keep one", what);
      } else if (sheet.count(row, column) > due++) {
        throw sheet.refusal(
            row, "has no %s %d before it: count from 0 or 1, and leave none out", what, due - 1);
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
    if (width <= first) {
      throw sheet.refusal("is no table of spectra: give the columns mode,index,value");
    }
    List<Integer> columns = new ArrayList<>(SheetForms.range(first, width));
    rows.forEach(row -> columns.forEach(n -> numbers.parse(row, n)));
    if (columns.stream().allMatch(n -> isNamed(n, "mode[ _-]?\\d{1,9}"))) {
      columns.sort(Comparator.comparing(n -> Integer.valueOf(header.get(n).replaceAll("\\D", ""))));
    }
    List<Sequence> byColumn =
        columns.stream()
            .map(n -> sequence(header.isEmpty() ? "" + n : header.get(n), SheetRow.column(rows, n)))
            .toList();
    List<Sequence> byRow =
        rows.stream()
            .map(
                row ->
                    sequence(
                        labelled ? row.get(0) : "on line " + row.line(),
                        row.select(columns).cells()))
            .toList();
    if (!header.isEmpty() || (!labelled && !fall(byRow))) {
      return byColumn;
    } else if (!labelled && fall(byColumn)) {
      throw sheet.refusal(
          "may have the modes as its rows or its columns: put a name above each column, or before each row");
    }
    return byRow;
  }

  /** Parses cells up to the last that is not missing. */
  private Sequence sequence(String name, List<String> cells) {
    int length = cells.size();
    while (length > 0 && Numbers.isMissing(cells.get(length - 1))) {
      length--;
    }
    return new Sequence(name, length, parse(cells.subList(0, length)).toArray());
  }

  private DoubleStream parse(List<String> cells) {
    Decimal mark = numbers.mark();
    return cells.stream().mapToDouble(cell -> Numbers.parse(cell, mark));
  }

  private static boolean fall(List<Sequence> all) {
    return all.stream().allMatch(one -> one.fault().isEmpty());
  }
}
