package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How many numbers a decomposition may store: a count, a share of the tensor or a compression
 * ratio. Immutable.
 *
 * <pre>{@code
 * Budget.parse("2%").parameters(1_000_000)       // 20,000
 * Budget.compression(50).parameters(1_000_000)   // 20,000
 * }</pre>
 */
public final class Budget {
  private enum Unit {
    COUNT,
    PERCENT,
    COMPRESSION
  }

  private static final BigDecimal LARGEST = BigDecimal.valueOf(Long.MAX_VALUE);
  private static final Pattern SYNTAX =
      Pattern.compile(
          "(-?[1-9]\\d{0,2}(?:[,_]\\d{3})+|-?(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d{1,3})?) ?([kmg%x×]?)");

  /** 100.000 and 1,500% read differently from one country to the next. */
  private static final Pattern AMBIGUOUS =
      Pattern.compile("[1-9]\\d{0,2}(?:\\.\\d{3})+|\\d+,\\d+ ?[kmg%x×]|\\d+,\\d{1,2}");

  private final BigDecimal amount;
  private final Unit unit;

  /** Takes a spelling of the amount, for the refusal. */
  private Budget(BigDecimal amount, Unit unit, String text) {
    this.amount = amount.stripTrailingZeros();
    this.unit = unit;
    if (amount.signum() <= 0) {
      throw new BadInputException(
          "Budget '%s' is out of range: take a finite number above 0.", text);
    } else if (unit == Unit.COUNT && this.amount.scale() > 0) {
      throw new BadInputException(
          "Budget '%s' is not a whole count: round it, or write a share such as 2%%.", text);
    } else if (unit == Unit.COUNT && amount.compareTo(LARGEST) > 0) {
      throw new BadInputException("Budget '%s' is too large: take at most 9e18.", text);
    }
  }

  /** Returns the budget of this many numbers. */
  public static Budget of(long parameters) {
    return new Budget(BigDecimal.valueOf(parameters), Unit.COUNT, Long.toString(parameters));
  }

  /** Returns a share of the tensor's entries: {@code percent(2)} is 2%. */
  public static Budget percent(double percent) {
    return relative(percent, Unit.PERCENT, "%");
  }

  /** Returns the budget that makes a tensor this many times smaller. */
  public static Budget compression(double ratio) {
    return relative(ratio, Unit.COMPRESSION, "x");
  }

  private static Budget relative(double amount, Unit unit, String sign) {
    BigDecimal finite = BigDecimal.valueOf(Double.isFinite(amount) ? amount : 0);
    return new Budget(finite, unit, Text.number(amount) + sign);
  }

  /** Reads 100000, 100,000, 100k, 1.5M, 1e5, 2% or 50x. */
  public static Budget parse(String text) {
    String plain = text.strip().toLowerCase(Locale.ROOT);
    if (AMBIGUOUS.matcher(plain).matches()) {
      throw new BadInputException(
          "Budget '%s' is ambiguous: write decimals with a point (1.5%%) and thousands with no"
              + " mark (100000).",
          text);
    }
    Matcher parts = SYNTAX.matcher(plain);
    if (!parts.matches()) {
      throw new BadInputException(
          "'%s' is not a budget: write a count (100000, 100k, 1e5), a share (2%%) or a compression"
              + " (50x).",
          text);
    }
    BigDecimal amount = new BigDecimal(parts.group(1).replaceAll("[,_]", ""));
    return switch (parts.group(2)) {
      case "%" -> new Budget(amount, Unit.PERCENT, text);
      case "x", "×" -> new Budget(amount, Unit.COMPRESSION, text);
      case "k" -> new Budget(amount.movePointRight(3), Unit.COUNT, text);
      case "m" -> new Budget(amount.movePointRight(6), Unit.COUNT, text);
      case "g" -> new Budget(amount.movePointRight(9), Unit.COUNT, text);
      default -> new Budget(amount, Unit.COUNT, text);
    };
  }

  /** Returns the numbers allowed for a tensor of this size, or these lengths, rounded down. */
  public long parameters(long... lengths) {
    BigDecimal size = new BigDecimal(Text.product(lengths));
    BigDecimal allowed =
        switch (unit) {
          case COUNT -> amount;
          case PERCENT -> size.multiply(amount).movePointLeft(2);
          case COMPRESSION -> size.divide(amount, 0, RoundingMode.FLOOR);
        };
    return allowed.min(LARGEST).longValue();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Budget budget && unit == budget.unit && amount.equals(budget.amount);
  }

  @Override
  public int hashCode() {
    return Objects.hash(amount, unit);
  }

  /** Returns text that {@link #parse} reads back. */
  @Override
  public String toString() {
    return switch (unit) {
      case COUNT -> Text.count(amount.longValue());
      case PERCENT -> amount.toPlainString() + "%";
      case COMPRESSION -> amount.toPlainString() + "x";
    };
  }
}
