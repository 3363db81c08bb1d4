package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Budget;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How many bytes the file of a compact fit may take: a count, a share of the input or a compression
 * ratio. The input counts as its entries at their stored width. Immutable.
 *
 * <pre>{@code
 * ByteBudget.parse("50kB").bytes(8_000_000)      // 50,000
 * ByteBudget.parse("100x").bytes(8_000_000)      // 80,000
 * }</pre>
 */
public record ByteBudget(Budget inBytes) {
  private static final Pattern WITH_PREFIX =
      Pattern.compile("(\\d+\\.?\\d*|\\.\\d+) ?([kmg])(i?)b");

  /** Returns the budget of this many bytes. */
  public static ByteBudget of(long bytes) {
    return new ByteBudget(Budget.of(bytes));
  }

  /** Reads 50000, 50kB, 1.5MB, 2GB, 64KiB, 1MiB, 1GiB, 1% or 100x. A kB is 1,000 bytes. */
  public static ByteBudget parse(String text) {
    String plain = text.strip().toLowerCase(Locale.ROOT);
    Matcher parts = WITH_PREFIX.matcher(plain);
    try {
      if (!parts.matches()) {
        return new ByteBudget(Budget.parse(plain.replaceFirst("(?<=\\d) ?(b|bytes?)$", "")));
      }
      BigDecimal base = BigDecimal.valueOf(parts.group(3).isEmpty() ? 1000 : 1024);
      BigDecimal unit = base.pow("kmg".indexOf(parts.group(2)) + 1);
      return of(new BigDecimal(parts.group(1)).multiply(unit).toBigInteger().longValueExact());
    } catch (BadInputException | ArithmeticException e) {
      throw new BadInputException(
              "'%s' is not a size of at least one byte: write a count (50000), a count with a unit"
                  + " (50kB, 1.5MB, 64KiB, 1MiB), a share of the input (1%%) or a compression (100x).",
              text)
          .causedBy(e);
    }
  }

  /** Returns the bytes allowed for an input of this many, rounded down. */
  public long bytes(long inputBytes) {
    return inBytes.parameters(inputBytes);
  }

  /** Returns text that {@link #parse} reads back. */
  @Override
  public String toString() {
    return inBytes.toString().replaceFirst("\\d$", "$0 bytes");
  }
}
