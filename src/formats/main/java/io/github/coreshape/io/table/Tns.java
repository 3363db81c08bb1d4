package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Order;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The text files of the Tensor Toolbox and GenTen ({@code tensor}, {@code sptensor}, {@code
 * matrix}) and of FROSTT. The cells that a sparse file leaves out are 0.
 */
public final class Tns {
  private static final Pattern KIND =
      Pattern.compile(
          "(?i)\\s*+((#|%|//).*+\\s++)*+((sp|k)?tensor|matrix)\\h*+(indices-start-at-\\w++)?\\s++\\d++\\h*+\\R\\s*+\\d");

  private static final int UNSTATED = -1;

  private final Sheet sheet;
  private final List<SheetRow> head;
  private final DecimalMark numbers;
  private final NumberList values = new NumberList();

  /** How many rows the header has, as far as it has been read. */
  private int headerRows;

  Tns(Sheet sheet) {
    this.sheet = sheet;
    head = sheet.head().stream().filter(row -> !isComment(row)).toList();
    numbers = new DecimalMark(sheet);
  }

  public static boolean recognizes(Source source, ReadOptions options) throws IOException {
    return source.isNamed("tns")
        || KIND.matcher(source.startOfText(options.encoding())).lookingAt();
  }

  Tensor read() {
    SheetRow first = peek();
    if (Numbers.isNumber(first.get(0))) {
      // Entries have one width, so shorter rows before them are the order, a count and the lengths.
      boolean stated =
          head.size() > 2 && first.width() <= 2 && head.get(1).width() < head.get(2).width();
      long count = stated && first.width() == 2 ? sheet.count(first, 1) : UNSTATED;
      return sparse(stated ? dims() : new long[0], count, UNSTATED);
    }
    String kind = String.join(" ", next().filled());
    return switch (kind.toLowerCase(Locale.ROOT)) {
      case "tensor" -> dense(dims(), Order.F);
      case "matrix" -> matrix(dims());
      case "sptensor" -> sparse(dims(), sheet.count(next(), 0), UNSTATED);
      case "sptensor indices-start-at-zero" -> sparse(dims(), sheet.count(next(), 0), 0);
      case "sptensor indices-start-at-one" -> sparse(dims(), sheet.count(next(), 0), 1);
      default ->
          throw sheet.refusal(
              "starts with %s: give a tensor, sptensor or matrix, such as full(K) for a ktensor, or start a comment with #",
              quote(kind));
    };
  }

  private SheetRow peek() {
    if (headerRows >= head.size()) {
      throw sheet.refusal("ends before its entries: copy or save it again");
    }
    return head.get(headerRows);
  }

  private SheetRow next() {
    SheetRow row = peek();
    headerRows++;
    return row;
  }

  /** Reads the order from one row and the mode lengths from the next. */
  private long[] dims() {
    long order = sheet.count(next(), 0);
    SheetRow lengths = next();
    checkWidth(lengths, order, "mode lengths");
    return IntStream.range(0, lengths.width()).mapToLong(n -> sheet.count(lengths, n)).toArray();
  }

  /** Only a row to a line shows the order. With a number to a line, the writers differ. */
  private Tensor matrix(long[] dims) {
    boolean open = dims.length == 2 && dims[0] > 1 && dims[1] > 1 && peek().width() != dims[1];
    if (open && sheet.options().choice(Order.class) == null) {
      throw sheet.refusal(
          "does not say whether its matrix runs by columns or by rows: give --order f if MATLAB's Tensor Toolbox wrote it, or --order c if pyttb did");
    }
    return dense(dims, Order.C);
  }

  private Tensor dense(long[] dims, Order usual) {
    forEachRow(
        row -> IntStream.range(0, row.width()).forEach(n -> values.add(numbers.parse(row, n))));
    settle(Dims.size(dims));
    Order order = Objects.requireNonNullElse(sheet.options().choice(Order.class), usual);
    TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, order == Order.F, dims);
    try (values) {
      LongStream.range(0, values.size()).forEach(at -> builder.set(at, values.get(at)));
    }
    return builder.build();
  }

  /** Reads rows of indices and a value. Without stated lengths, the largest indices set them. */
  private Tensor sparse(long[] stated, long statedCount, long statedBase) {
    int order = stated.length > 0 ? stated.length : Math.max(1, peek().width() - 1);
    NumberList indices = new NumberList();
    long[] largest = new long[order];
    LongSummaryStatistics all = new LongSummaryStatistics();
    forEachRow(
        row -> {
          checkWidth(row, order + 1L, "numbers (the indices and a value)");
          for (int mode = 0; mode < order; mode++) {
            long index = sheet.count(row, mode);
            indices.add((double) index);
            largest[mode] = Math.max(largest[mode], index);
            all.accept(index);
          }
          values.add(numbers.parse(row, order));
        });
    settle(statedCount);
    boolean fromZero = statedBase == UNSTATED && all.getMin() == 0;
    if (fromZero) {
      sheet.note("has an index 0, so all its indices were counted from 0");
    }
    long base = fromZero || statedBase == 0 ? 0 : 1;
    long[] dims =
        stated.length > 0 ? stated : Arrays.stream(largest).map(n -> n + 1 - base).toArray();
    Consumer<ObjDoubleConsumer<long[]>> entries =
        visitor -> {
          long[] index = new long[order];
          for (long at = 0; at < values.size(); at++) {
            for (int mode = 0; mode < order; mode++) {
              index[mode] = (long) indices.get(at * order + mode) - base;
            }
            if (!Dims.isInside(dims, index)) {
              throw sheet.refusal(
                  "has the index (%s) outside the %s tensor counted from %d: correct it",
                  spell(index, base), Text.dims(dims), base);
            }
            visitor.accept(index, values.get(at));
          }
        };
    String twice =
        "has the index (%s) a second time: remove one, or join them with --aggregate sum or --aggregate mean";
    try (indices;
        values) {
      return new CellAccumulator(
              sheet.options(), entries, at -> sheet.refusal(twice, spell(at, base)))
          .build(dims, values.size(), 0);
    }
  }

  private static String spell(long[] index, long base) {
    return Arrays.stream(index).mapToObj(n -> "" + (n + base)).collect(Collectors.joining(", "));
  }

  private void forEachRow(Consumer<SheetRow> visitor) {
    sheet.forEachAfter(
        headerRows == 0 ? 0 : head.get(headerRows - 1).line(),
        row -> {
          if (row.width() > 0 && !isComment(row)) {
            visitor.accept(row);
          }
        });
  }

  private static boolean isComment(SheetRow row) {
    return row.get(0).startsWith("#") || row.get(0).startsWith("%") || row.get(0).startsWith("//");
  }

  private void checkWidth(SheetRow row, long width, String what) {
    if (row.width() != width) {
      throw sheet.refusal(row, "should have %d %s between spaces: correct it", width, what);
    }
  }

  /** Checks the count of all values, and settles their decimal mark. */
  private void settle(long claimed) {
    if (claimed != UNSTATED && values.size() != claimed) {
      throw sheet.refusal(
          "has %s entries, but its header claims %s: copy or save it again",
          Text.count(values.size()), Text.count(claimed));
    }
    numbers.settle(values);
  }
}
