package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The sequences of a packing problem, in long form or with a column or a row for each mode. */
final class SpectraTable {
  private static final String MODE = "modes?|axis";
  static final String INDEX = "index|idx|rank|component|[ikr]";
  static final String UNNAMED = "(unnamed: \\d+)?";
  private static final String LENGTH = "length|dim|size";
  private static final String UNSQUARED = "sigma|singular[ _-]?values?";
  static final int MOST_VALUES = 10_000_000;

  final Sheet sheet;
  final List<SheetRow> rows = new ArrayList<>();
  final List<String> header;

  /** What messages call each mode. */
  final List<String> modeNames = new ArrayList<>();

  private SpectraTable(Sheet sheet) {
    this.sheet = sheet;
    long[] cells = {0};
    sheet.forEach(
        row -> {
          cells[0] += row.cells().size();
          if (cells[0] > MOST_VALUES) {
            throw new BadInputException(
                "%s has over %s cells: give only the leading values, and a column length.",
                sheet.name(), Text.count(MOST_VALUES));
          }
          if (!row.isComment()) {
            rows.add(row);
          }
        });
    header = !rows.isEmpty() && isHeader(rows.get(0)) ? rows.remove(0).filled() : List.of();
    if (rows.isEmpty()) {
      throw new BadInputException("%s has no values: add rows of mode,index,value.", sheet.name());
    }
  }

  static Sequences read(Sheet sheet) {
    return new SpectraTable(sheet).spectra();
  }

  /** Reads sequences that must be fit for packing, and names a mode as the file does if not. */
  static Sequences readFalling(Sheet sheet) {
    SpectraTable table = new SpectraTable(sheet);
    Sequences spectra = table.spectra();
    for (int mode = 0; mode < table.modeNames.size(); mode++) {
      double[] values = spectra.sequences()[mode];
      String where = "In " + sheet.name() + ", the mode " + table.modeNames.get(mode);
      if (values.length > spectra.dims()[mode]) {
        throw new BadInputException(
            "%s has %d values but the length %d: correct one of them.",
            where, values.length, spectra.dims()[mode]);
      }
      for (int i = 0; i < values.length; i++) {
        if (!Double.isFinite(values[i]) || values[i] < 0) {
          throw new BadInputException(
              "%s has %s: give finite values of 0 or more, such as squared singular values.",
              where,
              Double.isNaN(values[i])
                  ? "a gap"
                  : (values[i] < 0 ? "the negative value " : "the value ") + values[i]);
        } else if (i > 0 && values[i] > values[i - 1]) {
          throw new BadInputException(
              "%s rises from %s to %s: sort it, largest first.", where, values[i - 1], values[i]);
        }
      }
    }
    return spectra;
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

  private Sequences spectra() {
    int mode = column(MODE);
    if (mode >= 0) {
      return longForm(mode, column(INDEX), column(LENGTH), valueColumn());
    }
    // No sequence rises, so a second column that does is an index.
    if (rows.stream().allMatch(row -> row.width() == 3 && Numbers.count(row.get(1)) >= 0)
        && rises(rows.stream().map(row -> row.get(1)).toList())
        && rows.stream().map(row -> row.get(0)).distinct().count() < rows.size()) {
      return longForm(0, 1, -1, 2);
    }
    return new SpectraGrid(this).read();
  }

  private static boolean rises(List<String> counts) {
    return IntStream.range(1, counts.size())
        .anyMatch(i -> Numbers.count(counts.get(i)) > Numbers.count(counts.get(i - 1)));
  }

  private int column(String names) {
    return IntStream.range(0, header.size()).filter(n -> isNamed(n, names)).findFirst().orElse(-1);
  }

  boolean isNamed(int column, String names) {
    return IndexColumn.fold(header.get(column)).matches(names);
  }

  private int valueColumn() {
    String given = sheet.options().valueColumn();
    int named = column(given == null ? "values?" : Pattern.quote(IndexColumn.fold(given)));
    int[] others =
        IntStream.range(0, header.size())
            .filter(n -> !isNamed(n, String.join("|", MODE, LENGTH, INDEX, UNNAMED)))
            .toArray();
    if (named < 0 && (given != null || others.length != 1)) {
      throw new BadInputException(
          "%s has the columns %s: call the one with the squared singular values \"value\".",
          sheet.name(), Messages.quoteAll(header));
    }
    return named < 0 ? others[0] : named;
  }

  private Sequences longForm(int modeColumn, int indexColumn, int lengthColumn, int valueColumn) {
    Numbers numbers = new Numbers(sheet);
    Map<String, TreeMap<Long, SheetRow>> modes = new LinkedHashMap<>();
    for (SheetRow row : rows) {
      checkWidth(row, header.isEmpty() ? 3 : header.size());
      if (row.get(modeColumn).isEmpty() || Numbers.isMissing(row.get(valueColumn))) {
        throw new BadInputException("%s lacks its mode or value: fill it in.", sheet.at(row));
      }
      numbers.see(row, valueColumn);
      sheet.checkEncoding(row, row.get(modeColumn));
      String mode = IndexColumn.fold(row.get(modeColumn));
      TreeMap<Long, SheetRow> ofMode =
          modes.computeIfAbsent(
              Numbers.isNumber(mode) ? "" + count(row, modeColumn) : mode, name -> new TreeMap<>());
      SheetRow earlier = ofMode.put(indexColumn < 0 ? ofMode.size() : count(row, indexColumn), row);
      if (earlier != null) {
        throw new BadInputException(
            "%s repeats the mode %s and the index of line %d: keep one.",
            sheet.at(row), Messages.quote(row.get(modeColumn)), earlier.line());
      }
    }
    List<String> names = inOrder(modes.keySet());
    Decimal mark = numbers.mark();
    boolean unsquared = !header.isEmpty() && isNamed(valueColumn, UNSQUARED);
    if (unsquared) {
      sheet.options().note("%s holds singular values: they were squared.", sheet.name());
    }
    long base = Math.min(1, modes.values().stream().mapToLong(TreeMap::firstKey).min().orElse(0));
    long[] dims = new long[names.size()];
    double[][] sequences = new double[names.size()][];
    for (int mode = 0; mode < dims.length; mode++) {
      TreeMap<Long, SheetRow> ofMode = Objects.requireNonNull(modes.get(names.get(mode)));
      modeNames.add(Messages.quote(ofMode.firstEntry().getValue().get(modeColumn)));
      checkNoGap(ofMode.keySet(), base, "index", " for mode " + modeNames.get(mode));
      sequences[mode] =
          ofMode.values().stream()
              .mapToDouble(row -> Numbers.parse(row.get(valueColumn), mark))
              .map(value -> unsquared ? value * value : value)
              .toArray();
      dims[mode] =
          lengthColumn < 0
              ? ofMode.size()
              : length(ofMode.values(), lengthColumn, modeNames.get(mode));
    }
    return new Sequences(dims, sequences);
  }

  private long length(Collection<SheetRow> ofMode, int column, String mode) {
    long length = count(ofMode.iterator().next(), column);
    for (SheetRow row : ofMode) {
      if (count(row, column) != length) {
        throw new BadInputException(
            "%s gives the mode %s a length other than %d: use one throughout.",
            sheet.at(row), mode, length);
      }
    }
    return length;
  }

  /** Sorts numbered modes, and leaves named ones as they came. */
  private List<String> inOrder(Set<String> modes) {
    if (!modes.stream().allMatch(Numbers::isCount)) {
      if (modes.stream().anyMatch(Numbers::isCount)) {
        throw new BadInputException(
            "%s has the modes %s: number all or name all.",
            sheet.name(), Messages.quoteAll(List.copyOf(modes)));
      }
      return List.copyOf(modes);
    }
    List<Long> numbers = modes.stream().map(Long::valueOf).sorted().toList();
    checkNoGap(numbers, Math.min(1, numbers.get(0)), "mode", "");
    return numbers.stream().map(String::valueOf).toList();
  }

  private void checkNoGap(Collection<Long> sorted, long first, String what, String where) {
    long expected = first;
    for (long number : sorted) {
      if (number != expected) {
        throw new BadInputException(
            "%s has no %s %d%s: count from 0 or 1 and leave none out.",
            sheet.name(), what, expected, where);
      }
      expected++;
    }
  }

  private long count(SheetRow row, int column) {
    long count = Numbers.count(row.get(column));
    if (count < 0) {
      throw new BadInputException(
          "%s has %s where a whole number of 0 or more belongs: correct it.",
          sheet.at(row), Messages.quote(row.get(column)));
    }
    return count;
  }

  void checkWidth(SheetRow row, int width) {
    if (row.width() > width) {
      throw new BadInputException(
          "%s has %d cells for %d columns: with decimal commas, put semicolons between cells.",
          sheet.at(row), row.width(), width);
    }
  }
}
