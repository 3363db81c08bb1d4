package io.github.coreshape.io;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.Hints;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Dims;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * What a file does not say itself. It never changes: each method returns new options.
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

  final Hints hints;

  /** Whether notes and refusals advise the flags of the command line, and not these methods. */
  final boolean inShell;

  private ReadOptions(Hints hints, boolean inShell) {
    this.hints = hints;
    this.inShell = inShell;
  }

  /** Returns options that leave all to the file, and print notes on standard error. */
  public static ReadOptions defaults() {
    return new ReadOptions(new Hints(), false).notes(note -> System.err.println("Note: " + note));
  }

  /** Picks one of the arrays in an .npz, MATLAB, HDF5 or netCDF file ({@code --variable}). */
  public ReadOptions variable(String name) {
    return with(options -> options.variable = name);
  }

  /** Names the column of values in a long-form table ({@code --value-column}). */
  public ReadOptions valueColumn(String name) {
    return with(options -> options.valueColumn = name);
  }

  /** Names the columns that become modes, in order ({@code --index-columns}). */
  public ReadOptions indexColumns(String... names) {
    return with(options -> options.indexColumns = List.of(names));
  }

  /** Allows several rows for one cell, and says how to join them ({@code --aggregate}). */
  public ReadOptions aggregate(Aggregate how) {
    return with(options -> options.aggregate = Hints.Aggregate.valueOf(how.name()));
  }

  /** Names the encoding of a text file that has no byte-order mark ({@code --encoding}). */
  public ReadOptions encoding(Charset charset) {
    return with(options -> options.encoding = charset);
  }

  /** Names the decimal mark of a text file ({@code --decimal}). */
  public ReadOptions decimal(Decimal mark) {
    return with(options -> options.decimal = Hints.Decimal.valueOf(mark.name()));
  }

  /** Says how a table holds the tensor ({@code --layout}). */
  public ReadOptions layout(Layout how) {
    return with(options -> options.layout = Hints.Layout.valueOf(how.name()));
  }

  /** Says how many of a table's first rows are labels, titles apart ({@code --header-rows}). */
  public ReadOptions headerRows(int count) {
    return with(options -> options.headerRows = checkCount(count, "header rows"));
  }

  /** Says how many of a wide table's first columns are labels ({@code --label-columns}). */
  public ReadOptions labelColumns(int count) {
    return with(options -> options.labelColumns = checkCount(count, "label columns"));
  }

  /** Says whether a table's totals are left out or read as data ({@code --totals}). */
  public ReadOptions totals(Totals what) {
    return with(options -> options.totals = Hints.Totals.valueOf(what.name()));
  }

  private static int checkCount(int count, String what) {
    if (count < 0) {
      throw new BadInputException("A table cannot have %d %s: give 0 or more.", count, what);
    }
    return count;
  }

  /** Reads the file as raw binary entries, with these mode lengths ({@code --dims}). */
  public ReadOptions dims(long... lengths) {
    Dims.size(lengths);
    return with(options -> options.dims = LongStream.of(lengths).boxed().toList());
  }

  /** Names the type of a raw binary file's entries ({@code --dtype}). */
  public ReadOptions dtype(Dtype type) {
    return with(options -> options.dtype = ElementType.valueOf(type.name()));
  }

  /** Says which index runs fastest in a raw binary file; by default the last ({@code --order}). */
  public ReadOptions order(Order how) {
    return with(options -> options.columnMajor = how == Order.F);
  }

  /** Names a raw binary file's byte order; by default little-endian ({@code --byte-order}). */
  public ReadOptions byteOrder(Endian how) {
    return with(
        options ->
            options.byteOrder = how == Endian.BIG ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  /** Skips this many bytes at the start of a raw binary file ({@code --offset}). */
  public ReadOptions offset(long bytes) {
    if (bytes < 0) {
      throw new BadInputException("An offset of %d bytes is negative: give 0 or more.", bytes);
    }
    return with(options -> options.offset = bytes);
  }

  /**
   * Reads a value, such as -9999, as missing ({@code --missing-value}). It is rounded as the file's
   * type would store it. May be repeated.
   */
  public ReadOptions missingValue(double value) {
    // NaN is missing anyway.
    List<Double> all =
        Stream.concat(hints.missingValues.stream(), Stream.of(value))
            .filter(one -> !one.isNaN())
            .distinct()
            .toList();
    return with(options -> options.missingValues = all);
  }

  /** Sends notes, such as that a stray file was skipped, here: a sentence each. */
  public ReadOptions notes(Consumer<String> listener) {
    return with(options -> options.notes = listener);
  }

  /** Has notes and refusals advise the flags of the command line, and not these methods. */
  public ReadOptions forShell() {
    return new ReadOptions(hints, true);
  }

  private ReadOptions with(Consumer<Hints> change) {
    return new ReadOptions(hints.with(change), inShell);
  }
}
