package io.github.coreshape.io.array;

import io.github.coreshape.base.Bisection;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns times with CF's units, such as "hours since 1900-01-01", into dates in UTC. */
final class CfTimes {
  private static final long DAY = 86_400_000;

  /** The month, counted from the year 0, whose 15th day was the first Gregorian one. */
  private static final int REFORM = 1582 * 12 + 9;

  private static final String REAL_CALENDARS = "|standard|(proleptic_)?gregorian|julian";
  private static final String MODEL_CALENDARS = "noleap|all_leap|36[056]_day";

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("'T'HH:mm:ss.SSS", Locale.ROOT);
  private static final Pattern UNITS =
      Pattern.compile(
          "(day|hour|minute|(?:milli|micro|nano)?second)s? +since +(\\d{1,4})-(0?[1-9]|1[0-2])-(0?[1-9]|[1-3]\\d)"
              + "(?:[ t]+(\\d\\d?):(\\d\\d?)(?::(\\d\\d?(?:\\.\\d+)?))?)?"
              + " *(?:z|utc|([+-])(\\d\\d?)(?::?(\\d\\d))?)?");

  private CfTimes() {}

  /**
   * Returns the dates, or none if the units are no times or the dates would not tell them apart.
   */
  static List<String> dates(double[] times, String units, String calendar) {
    Matcher since = UNITS.matcher(units.toLowerCase(Locale.ROOT));
    String kind = calendar.toLowerCase(Locale.ROOT);
    if (!since.matches() || !kind.matches(REAL_CALENDARS + "|" + MODEL_CALENDARS)) {
      return List.of();
    }
    double unit =
        (double) TimeUnit.valueOf(since.group(1).toUpperCase(Locale.ROOT) + "S").toNanos(1) / 1e6;
    long first = number(kind, 12 * part(since, 2) + part(since, 3) - 1, part(since, 4));
    double zone = (60 * part(since, 9) + part(since, 10)) * ("-".equals(since.group(8)) ? -1 : 1);
    double seconds = since.group(7) == null ? 0 : Double.parseDouble(since.group(7));
    double start = 6e4 * (60 * part(since, 5) + part(since, 6) - zone) + 1e3 * seconds;
    List<String> dates = new ArrayList<>();
    for (double time : times) {
      long moment = Math.round(start + time * unit);
      String date =
          Math.abs(time * unit) > 1e15 ? "" : date(kind, first + Math.floorDiv(moment, DAY));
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

  /** Numbers the days of a calendar, given a month that is counted from the year 0. */
  private static long number(String calendar, int month, int day) {
    long year = Math.floorDiv(month - 2, 12); // It starts in March, so that a leap day comes last.
    long common = 365 * year + (153 * Math.floorMod(month - 2, 12) + 2) / 5 + day;
    long julian = common + Math.floorDiv(year, 4) - 2;
    long gregorian = julian + 2 - Math.floorDiv(year, 100) + Math.floorDiv(year, 400);
    return switch (calendar) {
      case "360_day" -> 30L * month + day;
      case "noleap", "365_day" -> common;
      case "all_leap", "366_day" -> common + year;
      case "julian" -> julian;
      case "proleptic_gregorian" -> gregorian;
      default -> month > REFORM || (month == REFORM && day >= 15) ? gregorian : julian;
    };
  }

  /** Returns the date of a numbered day, or "" if it is before the calendar's first year. */
  private static String date(String calendar, long number) {
    int month = (int) Bisection.last(-1, 1 << 20, n -> number(calendar, (int) n, 1) <= number);
    if (month < (calendar.matches(MODEL_CALENDARS) ? 0 : 12)) {
      return "";
    }
    int day = 31; // From the end, as the reform gave ten days of its month a second number.
    while (number(calendar, month, day) != number) {
      day--;
    }
    return String.format(Locale.ROOT, "%04d-%02d-%02d", month / 12, month % 12 + 1, day);
  }
}
