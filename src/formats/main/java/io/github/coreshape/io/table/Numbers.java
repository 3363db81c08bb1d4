package io.github.coreshape.io.table;

import com.fasterxml.jackson.core.io.NumberInput;
import io.github.coreshape.io.ReadOptions.Decimal;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Numbers as people write them, with a decimal point or a decimal comma. */
final class Numbers {
  private static final Set<String> MISSING =
      Set.of("", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none");

  /** What may stand between thousands, besides the other mark. */
  private static final String GROUPING = "'\u2019 \u00a0\u202f\u2009";

  private static final Pattern WITH_POINT = spelling("\\.", ",");
  private static final Pattern WITH_COMMA = spelling(",", ".");

  private Numbers() {}

  private static Pattern spelling(String mark, String otherMark) {
    String sign = "[+\\-\u2212]?";
    String fraction = "(?:" + mark + "\\d*+)?";
    String grouped = "[1-9]\\d{0,2}(?:[" + otherMark + GROUPING + "]\\d{3}){1,9}" + fraction;
    String plain = "(?=" + mark + "?\\d)\\d*+" + fraction + "(?:[eEdD]" + sign + "\\d++)?";
    return Pattern.compile(sign + "(?:" + grouped + "|" + plain + "|(?i:inf(inity)?))");
  }

  static boolean isMissing(String cell) {
    return cell.isEmpty()
        || (cell.length() <= 4 && MISSING.contains(cell.toLowerCase(Locale.ROOT)));
  }

  /** Tells whether a cell is a number with one decimal mark or the other. */
  static boolean isNumber(String cell) {
    return isNumber(cell, Decimal.POINT) || isNumber(cell, Decimal.COMMA);
  }

  static boolean isNumber(String cell, Decimal mark) {
    return isSimple(cell, mark == Decimal.POINT ? '.' : ',')
        || (mark == Decimal.POINT ? WITH_POINT : WITH_COMMA).matcher(cell).matches();
  }

  /** Tells whether a cell is neither a number nor missing. */
  static boolean isText(String cell) {
    return !isMissing(cell) && !isNumber(cell);
  }

  /** Returns a whole number of 0 or more, also from 3.0 or NumPy's 3.000000e+00; else -1. */
  static long count(String cell) {
    if (cell.length() <= 18 && isSimple(cell, '0') && cell.charAt(0) != '-') {
      return Long.parseLong(cell);
    }
    // Three digits after a mark may be thousands.
    boolean grouped = cell.length() > 3 && ".,".indexOf(cell.charAt(cell.length() - 4)) >= 0;
    double value = !grouped && isNumber(cell) ? parseEither(cell) : -1;
    return value >= 0 && value < 1e15 && value == Math.rint(value) ? (long) value : -1;
  }

  /**
   * The quick test that most cells pass: a minus, digits, one mark and an exponent such as e+05.
   */
  private static boolean isSimple(String cell, char mark) {
    int digits = 0;
    int marks = 0;
    for (int i = cell.startsWith("-") ? 1 : 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c >= '0' && c <= '9') {
        digits++;
      } else if (c == 'e'
          && marks == 1
          && digits > 0
          && i + 2 < cell.length()
          && "+-".indexOf(cell.charAt(++i)) >= 0) {
        marks++;
      } else if (c != mark || ++marks > 1) {
        return false;
      }
    }
    return digits > 0;
  }

  /** Respells a number as Java reads it. */
  static String plain(String number, Decimal mark) {
    if (isSimple(number, mark == Decimal.POINT ? '.' : ',')) {
      return number.replace(',', '.');
    } else if (StringUtils.containsAny(number, 'n', 'N')) {
      return number.matches("[-\u2212].*") ? "-Infinity" : "Infinity";
    }
    // Marks between thousands have nothing to replace them, and so are removed.
    String marks = mark == Decimal.POINT ? ".," : ",.";
    return StringUtils.replaceChars(number, "\u2212dD" + marks + GROUPING, "-ee.");
  }

  /** Returns the value of a cell that is a number; NaN if it is missing. */
  static double parse(String cell, Decimal mark) {
    return isMissing(cell) ? Double.NaN : NumberInput.parseDouble(plain(cell, mark), true);
  }

  /** Returns a number's value under whichever mark fits, which is enough to compare two. */
  static double parseEither(String number) {
    return parse(number, isNumber(number, Decimal.POINT) ? Decimal.POINT : Decimal.COMMA);
  }

  static boolean isWhole(String cell) {
    return count(cell.startsWith("-") ? cell.substring(1) : cell) >= 0;
  }
}
