package io.github.coreshape.io.table;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Puts labels in the order of time. They keep their spelling, so only their order is at stake. */
final class Dates {
  /** The year, the day or the month comes first. Each part in brackets may be left out. */
  private static final List<DateTimeFormatter> FORMATS =
      List.of(
          withTime("uuuu[-M[-d]][/M/d]"),
          withTime("[d-M-uuuu][d.M.][d/M/][d MMMM ][d MMM ][d-MMM-][uuuu][uu]"),
          withTime("[M-d-uuuu][M/d/][MMMM d, ][MMM d, ][uuuu][uu]"));

  private Dates() {}

  private static DateTimeFormatter withTime(String date) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(date)
        .appendPattern("[[ ]['T']H:mm[:ss")
        .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
        .appendPattern("][XXX][XX]]")
        .parseDefaulting(ChronoField.DAY_OF_MONTH, 1)
        .parseDefaulting(ChronoField.HOUR_OF_DAY, 0)
        .parseDefaulting(ChronoField.OFFSET_SECONDS, 0)
        .toFormatter(Locale.ENGLISH);
  }

  /**
   * Returns the labels' moments under each spelling that fits them all: none if they are no dates,
   * and two if day and month could be swapped.
   */
  static List<Map<String, Instant>> readings(Collection<String> labels) {
    return FORMATS.stream()
        .map(format -> moments(labels, format))
        .filter(all -> !all.isEmpty())
        .toList();
  }

  private static Map<String, Instant> moments(Collection<String> labels, DateTimeFormatter format) {
    Map<String, Instant> moments = new HashMap<>();
    try {
      labels.forEach(label -> moments.put(label, format.parse(label, Instant::from)));
      return moments;
    } catch (DateTimeException e) {
      return Map.of();
    }
  }
}
