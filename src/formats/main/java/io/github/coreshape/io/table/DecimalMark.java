package io.github.coreshape.io.table;

import static io.github.coreshape.io.file.Messages.quote;

import io.github.coreshape.io.ReadOptions.Decimal;
import org.jspecify.annotations.Nullable;

/**
 * Sees all the values of a file, and then knows its decimal mark, or that the file leaves it open:
 * 1,234 is one number in Boston and another in Berlin.
 */
final class DecimalMark {
  private final Sheet sheet;
  private final @Nullable Decimal given;

  /** Where a value was seen that fits only a point, only a comma, or both with two meanings. */
  private String point = "";

  private String comma = "";
  private String either = "";

  /** Whether anything suggests that a mark which fits both may group thousands. */
  private boolean mayGroup;

  DecimalMark(Sheet sheet) {
    this.sheet = sheet;
    given = sheet.options().decimal();
    mayGroup = sheet.separator() == ';';
  }

  /** Takes note of how one value is spelled, and refuses one that is no number. */
  void see(SheetRow row, int column) {
    String cell = row.get(column);
    // Between commas, "5 200" is more likely the halves of two numbers with decimal commas.
    boolean split = sheet.separator() == ',' && given == null && cell.indexOf(' ') >= 0;
    boolean asPoint = !split && given != Decimal.COMMA && Numbers.isNumber(cell, Decimal.POINT);
    if ((asPoint && !point.isEmpty()) || Numbers.isMissing(cell)) {
      return;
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
      mayGroup |= cell.contains(",");
    } else {
      mayGroup |= sheet.separator() == '\t'; // Whole numbers beside 1.234, as a spreadsheet copies.
    }
  }

  private static String first(String earlier, SheetRow row, String cell) {
    return earlier.isEmpty() ? quote(cell) + " on line " + row.line() : earlier;
  }

  /** Returns the decimal mark of all that was seen. */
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
}
