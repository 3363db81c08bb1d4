package io.github.coreshape.cli;

import io.github.coreshape.ByteBudget;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Turns the words of a command line into values, or into one sentence on what is wrong. */
final class Converters {

  private Converters() {}

  static void register(CommandLine line) {
    line.registerConverter(Budget.class, Budget::parse);
    line.registerConverter(ByteBudget.class, ByteBudget::parse);
    line.registerConverter(Shape.class, Shape::parse);
    line.registerConverter(Double.class, Converters::real);
    line.registerConverter(Charset.class, Converters::charset);
  }

  /** Splits a word into the groups of a pattern, or says which form it should have. */
  static Matcher match(String word, String pattern, String form) {
    Matcher match = Pattern.compile(pattern).matcher(word.strip());
    require(match.matches(), word, form);
    return match;
  }

  static void require(boolean isUnderstood, String word, String form) {
    if (!isUnderstood) {
      throw new BadInputException("%s is not understood: write %s.", Text.quote(word), form);
    }
  }

  /** Turns a word into a constant: {@code labelled-grid} stands for {@code LABELLED_GRID}. */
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
    String number = "(?i)[+-]?((\\d+\\.?\\d*|\\.\\d+)(e[+-]?\\d+)?|inf(inity)?|nan)";
    String plain = match(text, number, "a number, such as 0.01 or 1e-4").group();
    return Double.parseDouble(
        plain.replaceFirst("(?i)inf.*", "Infinity").replaceFirst("(?i)nan", "NaN"));
  }

  /** Sets a limit on a rank, written {@code 2=5} or {@code band=5}. */
  static RankLimits rank(String text, BiFunction<String, Integer, RankLimits> limit) {
    Matcher sides = match(text, "(.+?) *= *(\\d{1,9})", "MODE=RANK, such as 2=5 or band=5");
    return limit.apply(sides.group(1), Integer.parseInt(sides.group(2)));
  }

  /** Reads an amount of memory, written {@code 1g} or {@code 500m}. */
  static long bytes(String text) {
    String form = "an amount of memory of 16m or more, such as 500m or 1.5g";
    Matcher amount = match(text, "(?i)(\\d+(?:\\.\\d+)?) ?([mgt])(?:i?b)?", form);
    int bits = 20 + 10 * "mgt".indexOf(amount.group(2).toLowerCase(Locale.ROOT));
    double count = Math.scalb(Double.parseDouble(amount.group(1)), bits);
    require(count >= 16 << 20, text, form);
    return (long) count;
  }

  static ReadOptions dims(ReadOptions options, String text) {
    match(text, "\\d{1,18}( *[xX×,] *\\d{1,18}){0,99}", "mode lengths, as in --dims 100x200x30");
    return options.dims(Stream.of(text.strip().split("\\D+")).mapToLong(Long::parseLong).toArray());
  }

  private static Charset charset(String name) {
    boolean known = name.matches("\\p{Alnum}[\\w+.:-]*") && Charset.isSupported(name);
    require(known, name, "an encoding, such as utf-8 or windows-1252");
    return Charset.forName(name);
  }
}
