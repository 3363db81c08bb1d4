package io.github.coreshape.io.array;

import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Turns times with CF's units, such as "hours since 1900-01-01", into dates in UTC. */
final class CfTimes {
  private static final long DAY = 86_400_000;
  private static final long GREGORIAN_REFORM = LocalDate.of(1582, 10, 15).toEpochDay() * DAY;

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("'T'HH:mm:ss.SSS", Locale.ROOT);
  private static final Pattern UNITS =
      Pattern.compile(
          "(day|hour|minute|(?:milli|micro|nano)?second)s? +since +(\\d{1,4})-(\\d\\d?)-(\\d\\d?)"
              + "(?:[ t]+(\\d\\d?):(\\d\\d?)(?::(\\d\\d?(?:\\.\\d+)?))?)?"
              + " *(?:z|utc|([+-])(\\d\\d?)(?::?(\\d\\d))?)?");

  private CfTimes() {}

  /**
   * Returns the dates, or none if the units are no times or the dates would not tell them apart.
   */
  static List<String> dates(double[] times, String units, String calendar) {
    Matcher since = UNITS.matcher(units.toLowerCase(Locale.ROOT));
    if (!since.matches()) {
      return List.of();
    }
    double unit =
        (double) TimeUnit.valueOf(since.group(1).toUpperCase(Locale.ROOT) + "S").toNanos(1) / 1e6;
    LongFunction<String> days =
        days(calendar.toLowerCase(Locale.ROOT), part(since, 2), part(since, 3), part(since, 4));
    double zone = (60 * part(since, 9) + part(since, 10)) * ("-".equals(since.group(8)) ? -1 : 1);
    double seconds = since.group(7) == null ? 0 : Double.parseDouble(since.group(7));
    double start = 6e4 * (60 * part(since, 5) + part(since, 6) - zone) + 1e3 * seconds;
    List<String> dates = new ArrayList<>();
    for (double time : times) {
      long moment = Math.round(start + time * unit);
      String date = Math.abs(time * unit) > 1e15 ? "" : days.apply(Math.floorDiv(moment, DAY));
      if (date.isEmpty()) {
        return List.of();
      }
      dates.add(date + LocalTime.MIN.plus(moment, ChronoUnit.MILLIS).format(TIME));
    }
    for (String idle : List.of(".000", ":00", "T00:00")) {
      if (!dates.stream().allMatch(date -> date.endsWith(idle))) {
        break;
      }
      dates.replaceAll(date -> date.substring(0, date.length() - idle.length()));
    }
    return dates.stream().distinct().count() == dates.size() ? dates : List.of();
  }

  private static int part(Matcher since, int group) {
    return since.group(group) == null ? 0 : Integer.parseInt(since.group(group));
  }

  /** Returns the date at each count of days from another, or "" where it cannot be told. */
  private static LongFunction<String> days(String calendar, int year, int month, int day) {
    if (month < 1 || month > 12 || day < 1) {
      return days -> "";
    }
    return switch (calendar) {
      case "", "standard", "gregorian" -> real(GREGORIAN_REFORM, year, month, day);
      case "proleptic_gregorian" -> real(Long.MIN_VALUE, year, month, day);
      case "julian" -> real(Long.MAX_VALUE, year, month, day);
      case "noleap", "365_day" -> model(Month::minLength, year, month, day);
      case "all_leap", "366_day" -> model(Month::maxLength, year, month, day);
      case "360_day" -> model(any -> 30, year, month, day);
      default -> days -> "";
    };
  }

  /** A calendar that is Julian before a moment, and Gregorian after it. */
  @SuppressWarnings("JavaUtilDate") // java.time has no Julian calendar.
  private static LongFunction<String> real(long change, int year, int month, int day) {
    GregorianCalendar calendar = new GregorianCalendar(TimeZone.getTimeZone("UTC"), Locale.ROOT);
    calendar.setGregorianChange(new Date(change));
    calendar.clear();
    calendar.set(year, month - 1, day);
    long start = calendar.getTimeInMillis();
    return days -> {
      calendar.setTimeInMillis(start + days * DAY);
      boolean early = calendar.get(Calendar.ERA) == GregorianCalendar.BC;
      return early ? "" : String.format(Locale.ROOT, "%tF", calendar);
    };
  }

  /** A climate model's calendar, in which all years are alike. */
  private static LongFunction<String> model(
      ToIntFunction<Month> lengths, int year, int month, int day) {
    int[] months = Arrays.stream(Month.values()).mapToInt(lengths).toArray();
    int length = IntStream.of(months).sum();
    long start = (long) year * length + IntStream.of(months).limit(month - 1L).sum() + day - 1;
    return days -> {
      int left = Math.floorMod(start + days, length);
      int passed = 0;
      while (left >= months[passed]) {
        left -= months[passed++];
      }
      long years = Math.floorDiv(start + days, length);
      return years < 0
          ? ""
          : String.format(Locale.ROOT, "%04d-%02d-%02d", years, passed + 1, left + 1);
    };
  }
}
