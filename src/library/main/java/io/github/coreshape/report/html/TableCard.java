package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** A Tablesaw table, with its numbers rounded as their meaning allows. */
public final class TableCard {
  static final String SQUARED = "RRE is the squared relative error, ‖X − X̂‖² / ‖X‖².";

  private static final int MOST_ROWS = 40;
  private static final int MOST_COLUMNS = 40;
  private static final Pattern RRE = Pattern.compile("(?i)(?<![a-z])rre(?![a-z-])");

  private TableCard() {}

  /** Returns a table, of a long one only the first and last rows. */
  public static Card of(Table table) {
    return of(table, List.of());
  }

  /** Returns it over some notes. */
  public static Card of(Table table, List<String> notes) {
    int count = table.rowCount();
    boolean cut = count > MOST_ROWS || table.columnCount() > MOST_COLUMNS;
    String size = Text.count(count) + " rows and " + table.columnCount() + " columns in all. ";
    boolean hasRre = table.columnNames().stream().anyMatch(RRE.asPredicate());
    Card card = new Card();
    Objects.toString(table.name(), "").lines().forEach(card::heading);
    card.grids(grid(table, MOST_ROWS)).footnote((cut ? size : "") + (hasRre ? SQUARED : ""));
    notes.forEach(card::paragraph);
    return card;
  }

  /** Returns all rows as plain text, for a terminal. */
  public static String text(Table table) {
    return grid(table, Integer.MAX_VALUE).text();
  }

  static TextGrid grid(Table table, int mostRows) {
    List<Column<?>> columns = table.columns().stream().limit(MOST_COLUMNS).toList();
    return new TextGrid(0, i -> !(columns.get(i) instanceof NumericColumn))
        .head(columns.stream().map(Column::name).toList())
        .rows(
            table.rowCount(), mostRows, i -> columns.stream().map(c -> cell(c, (int) i)).toList());
  }

  private static String cell(Column<?> column, int row) {
    if (column.isMissing(row)) {
      return "";
    }
    Object value = column.get(row);
    if (value instanceof Double || value instanceof Float) {
      return number(column.name().toLowerCase(Locale.ROOT), ((Number) value).doubleValue());
    }
    // A column of small numbers may hold years, which take no comma.
    return value instanceof Number whole && ((NumericColumn<?>) column).max() >= 3_000
        ? Text.count(whole.longValue())
        : column.getString(row);
  }

  /** Four digits tell most numbers apart, but objectives differ in the fifth or later. */
  private static String number(String column, double value) {
    if (column.contains("objective")) {
      return Text.number(value, 9);
    }
    return column.contains("lower") ? Text.lowerBound(value) : TextGrid.number(value, 4);
  }
}
