package io.github.coreshape.io.table;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts labels in the order of time. They keep their spelling, so only their order is at stake. */
final class Dates {
  private static final List<DateTimeFormatter> FORMATS =
      Stream.of(
              "uuuu-M[-d]",
              "uuuu/M/d",
              "d.M.uuuu",
              "d.M.uu",
              "d/M/uuuu",
              "M/d/uuuu",
              "d/M/uu",
              "M/d/uu",
              "d-M-uuuu",
              "M-d-uuuu",
              "d MMM uuuu",
              "d MMMM uuuu",
              "d-MMM-uuuu",
              "d-MMM-uu",
              "MMM d, uuuu",
              "MMMM d, uuuu")
          .map(Dates::withTime)
          .toList();

  private Dates() {}

  private static DateTimeFormatter withTime(String date) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(date)
        .appendPattern("[[ ]['T']H:mm[:ss")
        .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
        .appendPattern("][XXX][XX]]")
        .parseDefaulting(ChronoField.DAY_OF_MONTH, 1)
        .toFormatter(Locale.ENGLISH);
  }

  /**
   * Returns the labels' moments under each spelling that fits them all: none if they are no dates,
   * and two if day and month could be swapped.
   */
  static List<Map<String, Instant>> readings(Collection<String> labels) {
    List<Map<String, Instant>> readings = new ArrayList<>();
    for (DateTimeFormatter format : FORMATS) {
      Map<String, Instant> moments = new HashMap<>();
      for (String label : labels) {
        Instant moment = moment(label, format);
        if (moment == null) {
          break;
        }
        moments.put(label, moment);
      }
      if (moments.size() == labels.size()) {
        readings.add(moments);
      }
    }
    return readings;
  }

  private static @Nullable Instant moment(String label, DateTimeFormatter format) {
    try {
      TemporalAccessor parsed = format.parse(label);
      LocalTime time = parsed.query(TemporalQueries.localTime());
      ZoneOffset offset = parsed.query(TemporalQueries.offset());
      return LocalDate.from(parsed)
          .atTime(Objects.requireNonNullElse(time, LocalTime.MIDNIGHT))
          .toInstant(Objects.requireNonNullElse(offset, ZoneOffset.UTC));
    } catch (DateTimeException e) {
      return null;
    }
  }
}
