package io.github.coreshape.cli;

import io.github.coreshape.ByteBudget;
import io.github.coreshape.Missing;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tucker.Solver;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** Turns the words of a command line into values, or into one sentence on what is wrong. */
final class Converters {
  /** An amount of memory, written {@code 1g} or {@code 500m}. */
  record Bytes(long count) {
    static Bytes parse(String text) {
      Matcher match =
          Pattern.compile("(\\d+(?:\\.\\d+)?) ?([mgt])(?:i?b)?", Pattern.CASE_INSENSITIVE)
              .matcher(text.strip());
      if (match.matches()) {
        int bits = 20 + 10 * "mgt".indexOf(match.group(2).toLowerCase(Locale.ROOT));
        double count = Math.scalb(Double.parseDouble(match.group(1)), bits);
        if (count >= 16 << 20) {
          return new Bytes((long) count);
        }
      }
      throw new BadInputException(
          "'%s' is no amount of memory to work in: write 16m or more, such as 500m or 1.5g.", text);
    }
  }

  /** A mode and a rank, written {@code 2=5} or {@code band=5}. */
  record ModeRank(String mode, int rank) {
    static ModeRank parse(String text) {
      Matcher match = Pattern.compile("(.+?) *= *(\\d{1,9})").matcher(text.strip());
      if (!match.matches()) {
        throw new BadInputException(
            "'%s' is not MODE=RANK: write 2=5, with modes from 0, or band=5.", text);
      }
      return new ModeRank(match.group(1), Integer.parseInt(match.group(2)));
    }
  }

  /** A number, which may also be {@code inf}, {@code -inf} or {@code nan}, as NumPy spells them. */
  record Real(double value) {
    static Real parse(String text) {
      String plain =
          text.strip()
              .replaceFirst("(?i)inf(inity)?$", "Infinity")
              .replaceFirst("(?i)^nan$", "NaN");
      try {
        return new Real(Double.parseDouble(plain));
      } catch (NumberFormatException e) {
        throw new BadInputException(
                "'%s' is no number: write one such as -9999 or 9.96921e36.", text)
            .causedBy(e);
      }
    }
  }

  private Converters() {}

  static void register(CommandLine line) {
    register(line, Budget.class, Budget::parse);
    register(line, ByteBudget.class, ByteBudget::parse);
    register(line, Shape.class, Shape::parse);
    register(line, Solver.class, Solver::named);
    register(line, Bytes.class, Bytes::parse);
    register(line, Real.class, Real::parse);
    register(line, ModeRank.class, ModeRank::parse);
    register(line, Charset.class, Converters::charset);
    registerChoice(line, Missing.class, "--missing");
    registerChoice(line, ReadOptions.Dtype.class, "--dtype");
    registerChoice(line, ReadOptions.Order.class, "--order");
    registerChoice(line, ReadOptions.Endian.class, "--byte-order");
    registerChoice(line, ReadOptions.Aggregate.class, "--aggregate");
    registerChoice(line, ReadOptions.Decimal.class, "--decimal");
    registerChoice(line, ReadOptions.Layout.class, "--layout");
  }

  private static <T> void register(CommandLine line, Class<T> type, Function<String, T> parse) {
    line.registerConverter(
        type,
        text -> {
          try {
            return parse.apply(text);
          } catch (BadInputException e) {
            TypeConversionException wrong = new TypeConversionException(e.getMessage());
            wrong.initCause(e);
            throw wrong;
          }
        });
  }

  private static <E extends Enum<E>> void registerChoice(
      CommandLine line, Class<E> type, String flag) {
    register(line, type, text -> Choice.of(type, flag, text));
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
              "There is no encoding '%s': take one such as utf-8 or windows-1252.", name)
          .causedBy(e);
    }
  }
}
