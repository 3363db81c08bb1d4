package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;

import io.github.coreshape.io.ReadOptions.Decimal;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Parses the values of a file, and learns its decimal mark from them, or that the file leaves it
 * open: 1,234 is one number in Boston and another in Berlin.
 */
final class DecimalMark {
  private final Sheet sheet;
  private final @Nullable Decimal given;

  /** Where a value was seen that fits only a point, only a comma, or both with two meanings. */
  private String point = "";

  private String comma = "";
  private String either = "";

  /** The values that fit both, by their place among all, and by the mark that they have. */
  private final BitSet withPoint = new BitSet();

  private final BitSet withComma = new BitSet();
  private long parsed;

  /** Whether anything suggests that a mark which fits both may group thousands. */
  private boolean mayGroup;

  DecimalMark(Sheet sheet) {
    this.sheet = sheet;
    given = sheet.options().choice(Decimal.class);
    mayGroup = sheet.separator() == ';';
  }

  /** Returns the next value, or NaN if it is missing. A mark that fits both sets off decimals. */
  double parse(SheetRow row, int column) {
    String cell = row.get(column);
    parsed++;
    // Between commas, "5 200" is more likely the halves of two numbers with decimal commas.
    boolean split = sheet.separator() == ',' && given == null && cell.indexOf(' ') >= 0;
    boolean asPoint = !split && given != Decimal.COMMA && Numbers.isNumber(cell, Decimal.POINT);
    if ((asPoint && !point.isEmpty()) || Numbers.isMissing(cell)) {
      return Numbers.parse(cell, Decimal.POINT);
    }
    boolean asComma = !split && given != Decimal.POINT && Numbers.isNumber(cell, Decimal.COMMA);
    if (!asPoint && !asComma) {
      String mend =
          given != null && Numbers.isNumber(cell)
              ? "check the decimal mark that was given"
              : "write a plain number, or leave a missing one empty";
      throw sheet.refusal(
          row, "has %s where a number belongs: %s", quote(sheet.text(row, column)), mend);
    } else if (!asComma) {
      point = first(point, row, cell);
    } else if (!asPoint) {
      comma = first(comma, row, cell);
    } else if (cell.contains(",") || cell.contains(".")) {
      either = first(either, row, cell);
      asComma = cell.contains(",");
      mayGroup |= asComma;
      (asComma ? withComma : withPoint).set(Math.toIntExact(parsed - 1));
    } else {
      mayGroup |= sheet.separator() == '\t'; // Whole numbers beside 1.234, as a spreadsheet copies.
    }
    return Numbers.parse(cell, asComma ? Decimal.COMMA : Decimal.POINT);
  }

  private static String first(String earlier, SheetRow row, String cell) {
    return earlier.isEmpty() ? quote(cell) + " on line " + row.line() : earlier;
  }

  /** Returns the decimal mark of all that was parsed. */
  Decimal mark() {
    if (!point.isEmpty() && !comma.isEmpty()) {
      throw sheet.refusal(
          "has a decimal point in %s and a decimal comma in %s: use one throughout", point, comma);
    } else if (point.isEmpty() && comma.isEmpty() && !either.isEmpty() && mayGroup) {
      throw sheet.refusal(
          "has %s, whose mark may set off decimals or thousands: say which with --decimal point or --decimal comma",
          either);
    }
    return comma.isEmpty() ? Decimal.POINT : Decimal.COMMA;
  }

  /** Takes all that was parsed, and mends the values whose mark turned out to group thousands. */
  void settle(NumberList values) {
    BitSet grouped = mark() == Decimal.POINT ? withComma : withPoint;
    grouped.stream().forEach(at -> values.set(at, Math.rint(1000 * values.get(at))));
  }
}
