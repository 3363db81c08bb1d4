package io.github.coreshape.io;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.storage.Dims;
import java.nio.charset.Charset;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a file does not say itself. It never changes: each method with an argument returns new
 * options, and the one without tells what was given, or null or nothing if that is left to the
 * file.
 *
 * <pre>{@code
 * ReadOptions options = ReadOptions.defaults().indexColumns("shop", "day").valueColumn("sales");
 * Tensor x = TensorFiles.read("sales.csv", options.aggregate(ReadOptions.Aggregate.SUM));
 * }</pre>
 */
public final class ReadOptions {
  /** What becomes of several values for one cell. Missing ones are left out. */
  public enum Aggregate {
    SUM,
    MEAN,
    MIN,
    MAX,
    FIRST,
    LAST,
    /** Counts the rows of a table of events, which needs no values. A cell with no row is 0. */
    COUNT
  }

  /** The mark before a number's fraction. The other one may group thousands. */
  public enum Decimal {
    POINT,
    COMMA
  }

  /** How a table holds a tensor. */
  public enum Layout {
    /** A row for each entry: its indices and its value. */
    LONG,
    /** A matrix. The first row and the first column are labels only if they hold text. */
    GRID,
    /** A matrix whose first row and first column are labels, even if they hold numbers. */
    LABELLED_GRID
  }

  /** What becomes of a table's rows and columns that may be totals of the others. */
  public enum Totals {
    DROP,
    KEEP
  }

  /** What a table's rows without values are. */
  public enum EmptyRows {
    /** Spacers or remarks, which are left out. */
    SKIP,
    /** Rows of missing values. */
    MISSING
  }

  /** The type of the entries in a raw binary file, or of those that are rebuilt from a fit. */
  public enum Dtype {
    FLOAT64,
    FLOAT32,
    FLOAT16,
    INT64,
    INT32,
    INT16,
    INT8,
    UINT64,
    UINT32,
    UINT16,
    UINT8
  }

  /** The order of the entries in a raw binary file. */
  public enum Order {
    /** The last index runs fastest, as in C and NumPy. */
    C,
    /** The first index runs fastest, as in Fortran and MATLAB. */
    F
  }

  /** Whether an entry's least or most significant byte comes first. */
  public enum Endian {
    LITTLE,
    BIG
  }

  /** The arguments of each method that was called, by its name. */
  private final Map<String, List<?>> calls;

  private final Consumer<String> notes;
  private final boolean forShell;

  private ReadOptions(Map<String, List<?>> calls, Consumer<String> notes, boolean forShell) {
    this.calls = calls;
    this.notes = notes;
    this.forShell = forShell;
  }

  /** Returns options that leave all to the file, and print notes on standard error. */
  public static ReadOptions defaults() {
    return new ReadOptions(Map.of(), note -> System.err.println("Note: " + note), false);
  }

  /** Names the columns that become modes, in order ({@code --index-columns}). */
  public ReadOptions indexColumns(String... names) {
    return with("indexColumns", List.of(names));
  }

  public List<String> indexColumns() {
    return all("indexColumns", String.class);
  }

  /** Picks one of the arrays in an .npz, MATLAB, HDF5 or netCDF file ({@code --variable}). */
  public ReadOptions variable(String name) {
    return with("variable", List.of(name));
  }

  public @Nullable String variable() {
    return one("variable", String.class);
  }

  /** Names the column of values in a long-form table ({@code --value-column}). */
  public ReadOptions valueColumn(String name) {
    return with("valueColumn", List.of(name));
  }

  public @Nullable String valueColumn() {
    return one("valueColumn", String.class);
  }

  /** Allows several rows for one cell, and says how to join them ({@code --aggregate}). */
  public ReadOptions aggregate(Aggregate how) {
    return with("aggregate", List.of(how));
  }

  /** Names the encoding of a text file that has no byte-order mark ({@code --encoding}). */
  public ReadOptions encoding(Charset charset) {
    return with("encoding", List.of(charset));
  }

  public @Nullable Charset encoding() {
    return one("encoding", Charset.class);
  }

  /** Names the decimal mark of a text file ({@code --decimal}). */
  public ReadOptions decimal(Decimal mark) {
    return with("decimal", List.of(mark));
  }

  /** Says how a table holds the tensor ({@code --layout}). */
  public ReadOptions layout(Layout how) {
    return with("layout", List.of(how));
  }

  /** Says how many of a table's first rows are labels, titles apart ({@code --header-rows}). */
  public ReadOptions headerRows(int count) {
    checkCount(count, "header rows");
    return with("headerRows", List.of(count));
  }

  public @Nullable Integer headerRows() {
    return one("headerRows", Integer.class);
  }

  /** Says how many of a wide table's first columns are labels ({@code --label-columns}). */
  public ReadOptions labelColumns(int count) {
    checkCount(count, "label columns");
    return with("labelColumns", List.of(count));
  }

  public @Nullable Integer labelColumns() {
    return one("labelColumns", Integer.class);
  }

  /** Says whether a table's totals are left out or read as data ({@code --totals}). */
  public ReadOptions totals(Totals what) {
    return with("totals", List.of(what));
  }

  /** Says what a table's rows without values are ({@code --empty-rows}). */
  public ReadOptions emptyRows(EmptyRows what) {
    return with("emptyRows", List.of(what));
  }

  /** Names the type of a raw binary file's entries ({@code --dtype}). */
  public ReadOptions dtype(Dtype type) {
    return with("dtype", List.of(type));
  }

  /** Says which index runs fastest in a raw binary file or a .tns matrix ({@code --order}). */
  public ReadOptions order(Order how) {
    return with("order", List.of(how));
  }

  /** Names a raw binary file's byte order; by default little-endian ({@code --byte-order}). */
  public ReadOptions byteOrder(Endian how) {
    return with("byteOrder", List.of(how));
  }

  /** Skips this many bytes at the start of a raw binary file ({@code --offset}). */
  public ReadOptions offset(long bytes) {
    checkCount(bytes, "bytes to skip");
    return with("offset", List.of(bytes));
  }

  public @Nullable Long offset() {
    return one("offset", Long.class);
  }

  /** Reads the file as raw binary entries, with these mode lengths ({@code --dims}). */
  public ReadOptions dims(long... lengths) {
    Dims.size(lengths);
    return with("dims", LongStream.of(lengths).boxed().toList());
  }

  public List<Long> dims() {
    return all("dims", Long.class);
  }

  /**
   * Reads values, such as -9999, as missing ({@code --missing-value}). They are rounded as the
   * file's type would store them. May be repeated.
   */
  public ReadOptions missingValue(double... values) {
    Stream<Double> all = Stream.concat(missingValues().stream(), DoubleStream.of(values).boxed());
    return with("missingValue", all.filter(value -> !value.isNaN()).distinct().toList());
  }

  public List<Double> missingValues() {
    return all("missingValue", Double.class);
  }

  /** Returns the choice of one kind that was given, such as the {@link Layout}, or null. */
  public <E extends Enum<E>> @Nullable E choice(Class<E> kind) {
    return EnumSet.allOf(kind).stream().filter(this::has).findFirst().orElse(null);
  }

  public boolean has(Enum<?> choice) {
    return calls.containsValue(List.of(choice));
  }

  /** Sends notes, such as that a stray file was skipped, here: a sentence each. */
  public ReadOptions notes(Consumer<String> listener) {
    return new ReadOptions(calls, listener, forShell);
  }

  public Consumer<String> notes() {
    return notes;
  }

  /** Sends a note to the listener. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of every user.
  public void note(String format, Object... values) {
    notes.accept(String.format(Locale.ROOT, format, values));
  }

  /** Has notes and refusals advise the flags of the command line, and not these methods. */
  public ReadOptions forShell() {
    return new ReadOptions(calls, notes, true);
  }

  public boolean isForShell() {
    return forShell;
  }

  /** Returns Java that makes these options, and that needs no import but this class. */
  @Override
  public String toString() {
    StringBuilder java = new StringBuilder("ReadOptions.defaults()");
    calls.forEach(
        (name, values) ->
            java.append('.')
                .append(name)
                .append(
                    values.stream()
                        .map(ReadOptions::spell)
                        .collect(Collectors.joining(", ", "(", ")"))));
    return java.toString();
  }

  private static String spell(Object value) {
    if (value instanceof Enum<?> choice) {
      return "ReadOptions." + choice.getDeclaringClass().getSimpleName() + "." + choice.name();
    } else if (value instanceof Charset charset) {
      return "java.nio.charset.Charset.forName(" + spell(charset.name()) + ")";
    } else if (value instanceof String text) {
      return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
    return value.toString().replace("Infinity", "1 / 0.0");
  }

  private static void checkCount(long count, String what) {
    if (count < 0) {
      throw new BadInputException("A file cannot have %d %s: give 0 or more.", count, what);
    }
  }

  private ReadOptions with(String name, List<?> values) {
    Map<String, List<?>> more = new LinkedHashMap<>(calls);
    more.put(name, values);
    more.values().removeIf(List::isEmpty);
    return new ReadOptions(more, notes, forShell);
  }

  private <T> List<T> all(String name, Class<T> type) {
    return calls.getOrDefault(name, List.of()).stream().map(type::cast).toList();
  }

  private <T> @Nullable T one(String name, Class<T> type) {
    List<?> values = calls.get(name);
    return values == null ? null : type.cast(values.get(0));
  }
}
