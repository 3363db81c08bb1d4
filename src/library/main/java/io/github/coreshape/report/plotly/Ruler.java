package io.github.coreshape.report.plotly;

import static org.apache.commons.math3.util.MathArrays.isMonotonic;

import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.List;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays.OrderDirection;
import tech.tablesaw.api.LongColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * A mode of a tensor, laid along an axis.
 *
 * @param labels one for each index, or none
 */
public record Ruler(int mode, String name, long length, List<String> labels) {
  /** So many labels can be read along the full width of a plot, or down its side. */
  public static final int MOST_TICKS = 60;

  /** So many fit under one of three pictures. A longer mode without labels has plain numbers. */
  static final int FEW_TICKS = 20;

  /** A longer tick would crowd the plot out. The pointer shows a point's whole label. */
  private static final int LONGEST_TICK = 48;

  /** A number that an axis would spell in the same way, unlike the code 007. */
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,8})(\\.\\d+)?");

  public static Ruler of(ModeLabels labels, long[] dims, int mode) {
    Dims.checkMode(mode, dims.length);
    return new Ruler(mode, labels.names().get(mode), dims[mode], labels.labels().get(mode));
  }

  public static Ruler of(Tensor x, int mode) {
    return of(x.labels(), x.dims(), mode);
  }

  /** Returns the label of an index, or the index itself. */
  public String text(long index) {
    return labels.isEmpty() ? Long.toString(index) : labels.get((int) index);
  }

  /** Names an index where nothing else tells its mode: "Oslo", but "sample 17". */
  public String spell(long index) {
    return (text(index).chars().anyMatch(Character::isLetter) ? "" : name + " ") + text(index);
  }

  /** Puts a column into a table, with each row's label as text, or its index if there is none. */
  public Table insertInto(Table table, int place, IntToLongFunction indexOfRow) {
    String free = NamedColumns.unused(name, table);
    LongStream indices = IntStream.range(0, table.rowCount()).mapToLong(indexOfRow);
    return table.insertColumn(
        place,
        labels.isEmpty()
            ? LongColumn.create(free, indices)
            : StringColumn.create(free, indices.mapToObj(this::text)));
  }

  /**
   * Lays the mode along a chart's x axis, and returns the place of each index. Labels that are
   * numbers in order, such as wavelengths, lie at their values, and all others at equal steps.
   */
  public double[] layOut(Chart chart) {
    if (labels.size() > 1 && labels.stream().allMatch(NUMBER.asMatchPredicate())) {
      double[] values = labels.stream().mapToDouble(Double::parseDouble).toArray();
      if (Stream.of(OrderDirection.values()).anyMatch(way -> isMonotonic(values, way, true))) {
        return values;
      }
    }
    label(chart.with("{xaxis: {zeroline: false}}"), "xaxis", MOST_TICKS);
    return LongStream.range(0, length).asDoubleStream().toArray();
  }

  /** Writes all labels if there are at most so many, and else a third as many at equal steps. */
  void label(Chart chart, String axis, int most) {
    if (!labels.isEmpty() || length <= FEW_TICKS) {
      long step = length <= most ? 1 : 1 + (length - 1) / (most / 3);
      long[] ticks = LongStream.iterate(0, i -> i < length, i -> i + step).toArray();
      chart.ticks(axis, step, shortened(LongStream.of(ticks).mapToObj(this::text).toList()));
    }
  }

  /** Cuts labels to the length of a tick, but no further than leaves different ones different. */
  public static List<String> shortened(List<String> texts) {
    return IntStream.iterate(LONGEST_TICK, most -> most + 1)
        .mapToObj(most -> texts.stream().map(text -> shortened(text, most)).toList())
        .filter(cut -> Set.copyOf(cut).size() == Set.copyOf(texts).size())
        .findFirst()
        .orElseThrow();
  }

  /** Cuts the middle out of a long text, since names often differ only in how they end. */
  public static String shortened(String text, int most) {
    return text.replaceFirst(
        "(?s)^(.{%s}).{2,}(.{%s})\\z".formatted(most / 2, (most - 1) / 2), "$1…$2");
  }
}
