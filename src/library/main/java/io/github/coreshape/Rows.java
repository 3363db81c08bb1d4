package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.LongColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Tabulates functions: one row for each item, and one column for each function. Immutable.
 *
 * <pre>{@code
 * Table tails = Rows.range("rank", 1, 20)
 *     .column("rows", rank -> hosvd.tail(0, rank))
 *     .column("bands", rank -> hosvd.tail(2, rank))
 *     .table("Tails");
 * }</pre>
 *
 * @param <T> the type of the items
 */
public final class Rows<T> {
  private final List<T> items;
  private final List<Column<?>> columns;

  private Rows(List<T> items, List<Column<?>> columns) {
    this.items = items;
    this.columns = columns;
  }

  /** Starts with one row for each item, and no column. */
  public static <T> Rows<T> of(Collection<T> items) {
    return new Rows<>(List.copyOf(items), List.of());
  }

  /** Starts with a column that shows the items themselves. */
  public static <T> Rows<T> of(String name, Collection<T> items) {
    return of(items).column(name, item -> item);
  }

  /** Starts with a column of the numbers {@code first} to {@code last}, both included. */
  public static Rows<Integer> range(String name, int first, int last) {
    return of(name, IntStream.rangeClosed(first, last).boxed().toList());
  }

  /** Adds a column. Numbers and booleans keep their kind, and all else becomes text. */
  public Rows<T> column(String name, Function<? super T, ?> function) {
    if (columns.stream().anyMatch(column -> column.name().equalsIgnoreCase(name.strip()))) {
      throw new BadInputException("There is a column '%s' already: take another name.", name);
    }
    Column<?> added = typed(name, items.stream().map(function).toList());
    return new Rows<>(items, Stream.concat(columns.stream(), Stream.of(added)).toList());
  }

  /** Returns the table. */
  public Table table(String title) {
    return Table.create(title, columns.stream().map(Column::copy));
  }

  private static Column<?> typed(String name, List<?> values) {
    List<?> present = values.stream().filter(Objects::nonNull).toList();
    if (present.stream().allMatch(value -> value instanceof Integer || value instanceof Long)) {
      return filled(LongColumn.create(name), values, value -> ((Number) value).longValue());
    }
    if (present.stream().allMatch(Number.class::isInstance)) {
      return filled(DoubleColumn.create(name), values, value -> ((Number) value).doubleValue());
    }
    return present.stream().allMatch(Boolean.class::isInstance)
        ? filled(BooleanColumn.create(name), values, Boolean.class::cast)
        : filled(StringColumn.create(name), values, Object::toString);
  }

  private static <V> Column<V> filled(Column<V> column, List<?> values, Function<Object, V> cast) {
    values.forEach(value -> column.appendObj(value == null ? null : cast.apply(value)));
    return column;
  }
}
