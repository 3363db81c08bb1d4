package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.ReadOptions.Order;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The text files of the Tensor Toolbox and GenTen ({@code tensor}, {@code sptensor}, {@code
 * matrix}) and of FROSTT. The cells that a sparse file leaves out are 0.
 */
public final class Tns {
  private static final Pattern KIND =
      Pattern.compile(
          "(?i)\\s*+((#|%|//).*+\\s++)*+((sp|k)?tensor|matrix)\\h*+(indices-start-at-\\w++)?\\s++\\d++\\h*+\\R\\s*+\\d");

  private final Sheet sheet;
  private final List<SheetRow> head;
  private final Numbers numbers;

  Tns(Sheet sheet) {
    this.sheet = sheet;
    head = sheet.head().stream().filter(row -> !isComment(row)).toList();
    numbers = new Numbers(sheet);
  }

  public static boolean recognizes(Source source, ReadOptions options) throws IOException {
    return source.isNamed("tns")
        || KIND.matcher(source.startOfText(options.encoding())).lookingAt();
  }

  Tensor read() {
    SheetRow first = header(0);
    Order given = sheet.options().order();
    return switch (first.get(0).toLowerCase(Locale.ROOT)) {
      case "tensor" -> dense(dims(1), given == null ? Order.F : given);
      case "matrix" -> dense(dims(1), given == null ? orderOfMatrix(dims(1)) : given);
      case "sptensor" -> sparse(4, dims(1), sheet.count(header(3), 0), statedBase(first));
      case "ktensor" ->
          throw new BadInputException(
              "%s holds the factors of a ktensor: export full(K) instead.", sheet.name());
      default -> {
        // Some files in FROSTT's form start with the order, perhaps a count, and the lengths.
        boolean sized =
            head.size() > 2
                && first.width() <= 2
                && first.get(0).equals(String.valueOf(header(1).width()))
                && header(2).width() == header(1).width() + 1;
        yield sparse(
            sized ? 2 : 0,
            sized ? dims(0) : new long[0],
            sized && first.width() == 2 ? sheet.count(first, 1) : -1,
            -1);
      }
    };
  }

  /** Only a row to a line shows the order. With a number to a line, the writers differ. */
  private Order orderOfMatrix(long[] dims) {
    if (dims.length == 2 && dims[0] > 1 && dims[1] > 1 && header(3).width() != dims[1]) {
      throw new BadInputException(
          "%s does not say whether its matrix runs by columns or by rows: give --order f if MATLAB's Tensor Toolbox wrote it, or --order c if pyttb did.",
          sheet.name());
    }
    return Order.C;
  }

  /** Returns the first index that the line "sptensor" states, or -1. */
  private long statedBase(SheetRow kind) {
    return switch (kind.get(1).toLowerCase(Locale.ROOT)) {
      case "" -> -1;
      case "indices-start-at-zero" -> 0;
      case "indices-start-at-one" -> 1;
      default ->
          throw Messages.unsupported(
              sheet.name(),
              Messages.quote(kind.get(1)),
              "write indices-start-at-zero or indices-start-at-one");
    };
  }

  private SheetRow header(int row) {
    if (row >= head.size()) {
      throw new BadInputException(
          "%s ends before its entries: copy or save it again.", sheet.name());
    }
    return head.get(row);
  }

  /** Reads the order from one row and the mode lengths from the next. */
  private long[] dims(int orderRow) {
    SheetRow lengths = header(orderRow + 1);
    checkWidth(lengths, sheet.count(header(orderRow), 0), "mode lengths");
    return IntStream.range(0, lengths.width())
        .mapToLong(mode -> sheet.count(lengths, mode))
        .toArray();
  }

  private Tensor dense(long[] dims, Order order) {
    long size = Dims.size(dims);
    long[] seen = {0};
    forEachEntry(
        3,
        row -> {
          IntStream.range(0, row.width()).forEach(column -> numbers.see(row, column));
          seen[0] += row.width();
        });
    checkCount(seen[0], size);
    Decimal mark = numbers.mark();
    TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, order == Order.F, dims);
    long[] position = {0};
    forEachEntry(
        3,
        row -> row.filled().forEach(cell -> builder.set(position[0]++, Numbers.parse(cell, mark))));
    return builder.build();
  }

  /** Reads rows of indices and a value. Without stated lengths, the largest indices set them. */
  private Tensor sparse(int headerRows, long[] stated, long statedCount, long statedBase) {
    int order = stated.length > 0 ? stated.length : Math.max(1, header(0).width() - 1);
    if (order > Dims.MAX_ORDER) {
      throw new BadInputException(
          "%s has %d indices in a row: give a tensor of up to %d modes.",
          sheet.name(), order, Dims.MAX_ORDER);
    }
    long[] largest = new long[order];
    long[] smallest = {1};
    long[] rows = {0};
    forEachEntry(
        headerRows,
        row -> {
          checkWidth(row, order + 1L, "numbers (the indices and a value)");
          for (int mode = 0; mode < order; mode++) {
            long index = sheet.count(row, mode);
            largest[mode] = Math.max(largest[mode], index);
            smallest[0] = Math.min(smallest[0], index);
          }
          numbers.see(row, order);
          rows[0]++;
        });
    checkCount(rows[0], statedCount < 0 ? rows[0] : statedCount);
    long base = statedBase < 0 ? smallest[0] : statedBase;
    if (base == 0 && statedBase < 0) {
      sheet
          .options()
          .note("%s has an index 0, so all its indices were counted from 0.", sheet.name());
    }
    long[] dims =
        stated.length > 0
            ? stated
            : Arrays.stream(largest).map(index -> index + 1 - base).toArray();
    Decimal mark = numbers.mark();
    CellAccumulator cells = new CellAccumulator(sheet, dims, rows[0]);
    long[] index = new long[order];

    forEachEntry(
        headerRows,
        row -> {
          Arrays.setAll(index, mode -> sheet.count(row, mode) - base);
          boolean inside = Dims.isInside(dims, index);
          if (!inside || !cells.add(index, Numbers.parse(row.get(order), mark))) {
            throw new BadInputException(
                "%s has the index (%s)%s.",
                sheet.at(row),
                String.join(", ", row.cells().subList(0, order)),
                inside
                    ? " a second time: remove one, or join them with --aggregate sum or --aggregate mean"
                    : ", outside the "
                        + Text.dims(dims)
                        + " tensor counted from "
                        + base
                        + ": correct one of them");
          }
        });
    return cells.build(0);
  }

  private void forEachEntry(int headerRows, Consumer<SheetRow> visitor) {
    long lastOfHeader = headerRows == 0 ? 0 : header(headerRows - 1).line();
    sheet
        .rows()
        .accept(
            row -> {
              if (row.line() > lastOfHeader && row.width() > 0 && !isComment(row)) {
                visitor.accept(row);
              }
            });
  }

  private static boolean isComment(SheetRow row) {
    return row.get(0).startsWith("#") || row.get(0).startsWith("%") || row.get(0).startsWith("//");
  }

  private void checkWidth(SheetRow row, long width, String what) {
    if (row.width() != width) {
      throw new BadInputException(
          "%s should have %d %s between spaces, but is %s: correct it.",
          sheet.at(row), width, what, Messages.quote(String.join(" ", row.filled())));
    }
  }

  private void checkCount(long found, long claimed) {
    if (found != claimed) {
      throw new BadInputException(
          "%s has %s entries, but its header claims %s: copy or save it again.",
          sheet.name(), Text.count(found), Text.count(claimed));
    }
  }
}
