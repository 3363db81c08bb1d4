package io.github.coreshape.cli;

import io.github.coreshape.ByteBudget;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;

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

  private Converters() {}

  static void register(CommandLine line) {
    line.registerConverter(Budget.class, Budget::parse);
    line.registerConverter(ByteBudget.class, ByteBudget::parse);
    line.registerConverter(Shape.class, Shape::parse);
    line.registerConverter(Solver.class, Solver::named);
    line.registerConverter(Hooi.class, sweeps -> new Hooi(count(sweeps), 0));
    line.registerConverter(Bytes.class, Bytes::parse);
    line.registerConverter(Double.class, Converters::real);
    line.registerConverter(ModeRank.class, ModeRank::parse);
    line.registerConverter(Charset.class, Converters::charset);
  }

  /**
   * Turns a flag's word into a constant: {@code labelled-grid} stands for {@code LABELLED_GRID}.
   */
  static <E> E choice(Class<E> type, String flag, String word) {
    List<String> names =
        Arrays.stream(type.getEnumConstants())
            .map(choice -> choice.toString().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList();
    int index = names.indexOf(word.strip().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new BadInputException(
          "'%s' is no choice for %s: take one of %s.", word, flag, String.join(", ", names));
    }
    return type.getEnumConstants()[index];
  }

  /** Reads a number, or {@code inf}, {@code -inf} or {@code nan}, as NumPy spells them. */
  static double real(String text) {
    String plain = text.strip().replaceFirst("(?i)inf(inity)?$", "Infinity");
    try {
      return Double.parseDouble(plain.replaceFirst("(?i)^nan$", "NaN"));
    } catch (NumberFormatException e) {
      throw new BadInputException("'%s' is no number: write one such as 0.01 or 1e-4.", text)
          .causedBy(e);
    }
  }

  private static int count(String text) {
    if (!text.matches("-?\\d{1,9}")) {
      throw new BadInputException("'%s' is no count: write a whole number, such as 20.", text);
    }
    return Integer.parseInt(text);
  }

  static long[] dims(String text) {
    if (!text.strip().matches("\\d{1,18}( *[xX×,] *\\d{1,18}){0,99}")) {
      throw new BadInputException(
          "'%s' is no list of mode lengths: write --dims 100x200x30.", text);
    }
    return Arrays.stream(text.strip().split("\\D+")).mapToLong(Long::parseLong).toArray();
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
