package io.github.coreshape.io.file;

import io.github.coreshape.linalg.ElementType;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a file, as the readers see it. {@code ReadOptions} fills it in, and
 * documents each field and constant under the same name. Null leaves the choice to the file.
 */
public final class Hints implements Cloneable {
  /** What becomes of several values for one cell. */
  public enum Aggregate {
    SUM,
    MEAN,
    MIN,
    MAX,
    FIRST,
    LAST,
    COUNT
  }

  /** The mark before a number's fraction. */
  public enum Decimal {
    POINT,
    COMMA
  }

  /** How a table holds a tensor. */
  public enum Layout {
    LONG,
    GRID,
    LABELLED_GRID
  }

  /** What becomes of totals. */
  public enum Totals {
    DROP,
    KEEP
  }

  // Set only on a fresh copy, before anyone else sees it.
  public @Nullable String variable;
  public @Nullable String valueColumn;
  public List<String> indexColumns = List.of();
  public @Nullable Aggregate aggregate;
  public @Nullable Charset encoding;
  public @Nullable Decimal decimal;
  public @Nullable Layout layout;
  public @Nullable Integer headerRows;
  public @Nullable Integer labelColumns;
  public @Nullable Totals totals;
  public List<Long> dims = List.of();
  public @Nullable ElementType dtype;
  public @Nullable Boolean columnMajor;
  public @Nullable ByteOrder byteOrder;
  public @Nullable Long offset;
  public List<Double> missingValues = List.of();
  public Consumer<String> notes = note -> {};

  /** Returns a changed copy. */
  public Hints with(Consumer<Hints> change) {
    try {
      Hints copy = (Hints) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** Tells the user something about the file, in one sentence. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of every user.
  public void note(String format, Object... values) {
    notes.accept(String.format(Locale.ROOT, format, values));
  }

  /** Tells whether a hint was given that only a raw binary file has use for. */
  public boolean impliesRaw() {
    return !dims.isEmpty()
        || dtype != null
        || columnMajor != null
        || byteOrder != null
        || offset != null;
  }

  /** Tells whether a hint was given that only a long-form table has use for. */
  public boolean impliesLongForm() {
    return valueColumn != null || !indexColumns.isEmpty() || aggregate != null;
  }
}
