package io.github.coreshape.io.array;

import java.util.ArrayList;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TimeZone;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns times with CF's units, such as "hours since 1900-01-01", into dates in UTC. */
final class CfTimes {
  private static final long DAY = 86_400_000;
  private static final Map<String, Double> MILLISECONDS =
      Map.of(
          "day",
          864e5,
          "hour",
          36e5,
          "minute",
          6e4,
          "second",
          1e3,
          "millisecond",
          1.0,
          "microsecond",
          1e-3,
          "nanosecond",
          1e-6);

  private static final Pattern UNITS =
      Pattern.compile(
          "([a-z]+?)s? +since +(\\d{1,4})-(\\d\\d?)-(\\d\\d?)"
              + "(?:[ t]+(\\d\\d?):(\\d\\d?)(?::(\\d\\d?(?:\\.\\d+)?))?)?"
              + " *(?:z|utc|([+-])(\\d\\d?)(?::?(\\d\\d))?)?");

  private CfTimes() {}

  /**
   * Returns the dates, or none if the units are no times or the dates would not tell them apart.
   */
  static List<String> dates(double[] times, String units, String calendar) {
    Matcher since = UNITS.matcher(units.toLowerCase(Locale.ROOT));
    if (!since.matches() || !MILLISECONDS.containsKey(since.group(1))) {
      return List.of();
    }
    double unit = Objects.requireNonNull(MILLISECONDS.get(since.group(1)));
    LongFunction<int[]> days =
        days(
            calendar.toLowerCase(Locale.ROOT),
            (int) part(since, 2),
            (int) part(since, 3),
            (int) part(since, 4));
    double zone = (60 * part(since, 9) + part(since, 10)) * ("-".equals(since.group(8)) ? -1 : 1);
    double start = 6e4 * (60 * part(since, 5) + part(since, 6) - zone) + 1e3 * part(since, 7);
    List<String> dates = new ArrayList<>();
    for (double time : times) {
      long moment = Math.round(start + time * unit);
      int[] date =
          days == null || Math.abs(time * unit) > 1e15
              ? new int[] {-1}
              : days.apply(Math.floorDiv(moment, DAY));
      if (date[0] < 0) {
        return List.of();
      }
      long ms = Math.floorMod(moment, DAY);
      dates.add(
          String.format(
              Locale.ROOT,
              "%04d-%02d-%02dT%02d:%02d:%02d.%03d",
              date[0],
              date[1],
              date[2],
              ms / 3_600_000,
              ms / 60_000 % 60,
              ms / 1000 % 60,
              ms % 1000));
    }
    for (String idle : List.of(".000", ":00", "T00:00")) {
      if (!dates.stream().allMatch(date -> date.endsWith(idle))) {
        break;
      }
      dates.replaceAll(date -> date.substring(0, date.length() - idle.length()));
    }
    return dates.stream().distinct().count() == dates.size() ? dates : List.of();
  }

  private static double part(Matcher since, int group) {
    return since.group(group) == null ? 0 : Double.parseDouble(since.group(group));
  }

  /** Returns the year, month and day at each count of days from a date, or null if it cannot. */
  private static @Nullable LongFunction<int[]> days(String calendar, int year, int month, int day) {
    if (month < 1 || month > 12 || day < 1) {
      return null;
    }
    return switch (calendar) {
      case "", "standard", "gregorian" -> real(null, year, month, day);
      case "proleptic_gregorian" -> real(Long.MIN_VALUE, year, month, day);
      case "julian" -> real(Long.MAX_VALUE, year, month, day);
      case "noleap", "365_day" -> model(months(28), year, month, day);
      case "all_leap", "366_day" -> model(months(29), year, month, day);
      case "360_day" -> model(IntStream.range(0, 12).map(m -> 30).toArray(), year, month, day);
      default -> null;
    };
  }

  private static int[] months(int february) {
    return new int[] {31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  }

  /** A calendar that is Julian before a moment, by default October 1582, and Gregorian after it. */
  @SuppressWarnings("JavaUtilDate") // java.time has no Julian calendar.
  private static LongFunction<int[]> real(@Nullable Long change, int year, int month, int day) {
    GregorianCalendar calendar = new GregorianCalendar(TimeZone.getTimeZone("UTC"), Locale.ROOT);
    if (change != null) {
      calendar.setGregorianChange(new Date(change));
    }
    calendar.clear();
    calendar.set(year, month - 1, day);
    long start = calendar.getTimeInMillis();
    return days -> {
      calendar.setTimeInMillis(start + days * DAY);
      int sign = calendar.get(Calendar.ERA) == GregorianCalendar.AD ? 1 : -1;
      return new int[] {
        sign * calendar.get(Calendar.YEAR),
        calendar.get(Calendar.MONTH) + 1,
        calendar.get(Calendar.DAY_OF_MONTH)
      };
    };
  }

  /** A climate model's calendar, in which all years are alike. */
  private static LongFunction<int[]> model(int[] months, int year, int month, int day) {
    int length = IntStream.of(months).sum();
    long start = (long) year * length + IntStream.of(months).limit(month - 1L).sum() + day - 1;
    return days -> {
      int left = Math.floorMod(start + days, length);
      int passed = 0;
      while (left >= months[passed]) {
        left -= months[passed++];
      }
      return new int[] {(int) Math.floorDiv(start + days, length), passed + 1, left + 1};
    };
  }
}
