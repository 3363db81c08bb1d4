package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Entries;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Locale;

/** The way from a double to an entry of a narrower type. */
public final class Narrowing {

  private Narrowing() {}

  /** Tells whether a type has fractions, and so NaN. */
  static boolean isFloat(ElementType type) {
    return StoredType.of(type).isFloat();
  }

  /** Returns the largest finite value of a type that is a double too. */
  static double largest(ElementType type) {
    double beyond = Math.scalb(1.0, Byte.SIZE * type.bytes());
    return switch (type) {
      case FLOAT64 -> Double.MAX_VALUE;
      case FLOAT32 -> Float.MAX_VALUE;
      case FLOAT16 -> 65504;
      case INT64, INT32, INT16, INT8 -> Math.floor(Math.nextDown(beyond / 2));
      case UINT64, UINT32, UINT16, UINT8 -> Math.floor(Math.nextDown(beyond));
    };
  }

  /** Returns the least finite value of a type. */
  static double least(ElementType type) {
    return switch (type) {
      case FLOAT64, FLOAT32, FLOAT16 -> -largest(type);
      case INT64, INT32, INT16, INT8 -> -Math.scalb(0.5, Byte.SIZE * type.bytes());
      case UINT64, UINT32, UINT16, UINT8 -> 0;
    };
  }

  /** Rounds to the precision of a type, with ties to even, whatever its range. */
  static double rounded(ElementType type, double value) {
    return switch (type) {
      case FLOAT64 -> value;
      case FLOAT32 -> (float) value;
      case FLOAT16 -> Math.rint(value / unit(type, value)) * unit(type, value);
      default -> Math.rint(value) + 0.0; // No integer is −0.
    };
  }

  /** Returns the step from a value to the next that a type holds. */
  private static double unit(ElementType type, double value) {
    return switch (type) {
      case FLOAT64 -> Math.ulp(value);
      case FLOAT32 -> Math.ulp((float) value);
      // Half precision has 10 bits after the leading one, and exponents from −14.
      case FLOAT16 -> Math.scalb(1.0, Math.max(Math.getExponent(value), -14) - 10);
      default -> Math.max(1, Math.ulp(value));
    };
  }

  /**
   * Returns what gives each value the nearest finite one of a type, and each NaN a missing value. A
   * value that would equal that one moves to the next, so that it is not taken for a gap.
   */
  public static Entries.Visitor edit(ElementType type, boolean hasGaps, double missingValue) {
    double most = largest(type);
    double least = least(type);
    double mark = rounded(type, missingValue);
    boolean holdsMark =
        isFloat(type)
            ? !Double.isFinite(missingValue)
                || (Math.abs(mark) <= most && agree(mark, missingValue))
            : mark == missingValue && mark >= least && mark <= most;
    if (hasGaps && !holdsMark) {
      throw new BadInputException(
          "The fit has gaps, and %s cannot hold %s: take a wider type with fractions, or name a value that"
              + " it holds with --missing-value (in Java, FitPart.missingValue).",
          type.name().toLowerCase(Locale.ROOT), missingValue);
    }
    double next = unit(type, mark);
    return (position, values, count) -> {
      for (int i = 0; i < count; i++) {
        double nearest = Math.max(least, Math.min(most, rounded(type, values[i])));
        if (hasGaps && nearest == mark) {
          nearest += mark == least || (values[i] > mark && mark < most) ? next : -next;
        }
        values[i] = Double.isNaN(nearest) ? mark : nearest;
      }
    };
  }

  /** Tells whether rounding kept all digits of a value, as 9.96921e36 keeps its six in a float. */
  private static boolean agree(double rounded, double given) {
    BigDecimal digits = BigDecimal.valueOf(given).stripTrailingZeros();
    MathContext shown = new MathContext(Math.max(6, digits.precision()));
    return rounded == given || new BigDecimal(rounded, shown).compareTo(digits) == 0;
  }

  /**
   * Returns a marker for gaps as a double, in which entries are rebuilt, or refuses to round it.
   */
  public static double exactly(BigInteger marker) {
    double value = marker.doubleValue();
    if (Double.isInfinite(value) || !new BigDecimal(value).toBigInteger().equals(marker)) {
      throw new BadInputException(
          "The missing value %s would lose digits, since entries are rebuilt as doubles: take one"
              + " of up to 15 digits, or -9223372036854775808.",
          marker);
    }
    return value;
  }
}
