package io.github.coreshape.base;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Numbers as messages and reports spell them, the same in every locale. */
public final class Text {
  private static final int MOST_CHARACTERS = 60;

  private Text() {}

  /** Spells a count with commas, {@code 100,000}, or the product of some lengths. */
  public static String count(long... factors) {
    return count(product(factors));
  }

  public static String count(BigInteger count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** Returns the product of some lengths, which for a sparse tensor may pass any long. */
  public static BigInteger product(long... factors) {
    return Arrays.stream(factors)
        .mapToObj(BigInteger::valueOf)
        .reduce(BigInteger.ONE, BigInteger::multiply);
  }

  /** Spells mode lengths: {@code 145x145x200}. */
  public static String dims(long... dims) {
    return Arrays.stream(dims).mapToObj(Long::toString).collect(Collectors.joining("x"));
  }

  /** Spells an amount of memory in decimal units: {@code 6.2 GB}. */
  public static String bytes(double bytes) {
    String[] units = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    int unit = (int) Math.min(units.length - 1, Math.log10(Math.max(1, bytes)) / 3);
    return round(bytes / Math.pow(1000, unit), 3, RoundingMode.HALF_UP) + " " + units[unit];
  }

  /** Spells a number to four significant digits. */
  public static String number(double value) {
    return round(value, 4, RoundingMode.HALF_UP);
  }

  /** Spells a lower bound to four significant digits, rounded down so that it stays true. */
  public static String lowerBound(double value) {
    return round(value, 4, RoundingMode.FLOOR);
  }

  private static String round(double value, int digits, RoundingMode mode) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(digits, mode)).stripTrailingZeros();
    boolean plain = Math.abs(value) >= 1e-6 && Math.abs(value) < 1e9;
    return plain ? rounded.toPlainString() : rounded.toString().replace('E', 'e');
  }

  /** Quotes a user's text, short and on one line. */
  public static String quote(String text) {
    String start =
        text.length() > MOST_CHARACTERS ? text.substring(0, MOST_CHARACTERS) + "..." : text;
    return '"' + printable(start) + '"';
  }

  /** Puts a text on one line, with none of the characters that XML forbids or a terminal obeys. */
  public static String printable(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\x{FFFE}\\x{FFFF}]", " ");
  }

  /** Spells a number to so many significant digits. */
  public static String number(double value, int digits) {
    return round(value, digits, RoundingMode.HALF_UP);
  }

  /**
   * Returns the spelling by which labels and names are compared: Unicode's normal form C. An "ö"
   * may be one character or two, and nobody who types it knows which.
   */
  public static String normalized(String label) {
    return Normalizer.normalize(label, Normalizer.Form.NFC);
  }
}
