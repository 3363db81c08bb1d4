package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The text files of the Tensor Toolbox ({@code tensor}, {@code sptensor}, {@code matrix}) and of
 * FROSTT. Indices count from 1, and the cells that a sparse file leaves out are 0.
 */
final class Tns {
  private static final Pattern KIND =
      Pattern.compile("(?i)(\u00ef\u00bb\u00bf)?(sp|k)?tensor\\s*+\\d++\\s");

  private final Sheet sheet;
  private final List<SheetRow> head;
  private final Numbers numbers;

  private Tns(Sheet sheet) {
    this.sheet = sheet;
    head = sheet.head().stream().filter(row -> !isComment(row)).toList();
    numbers = new Numbers(sheet);
  }

  static boolean recognizes(Source source) {
    return source.isNamed("tns") || KIND.matcher(source.start()).lookingAt();
  }

  static Tensor read(Source source, ReadOptions options) throws IOException {
    return new Tns(TextSheet.ofWords(source, options)).read();
  }

  private Tensor read() {
    SheetRow first = header(0);
    switch (first.get(0).toLowerCase(Locale.ROOT)) {
      case "tensor" -> {
        return dense(dims(1), true);
      }
      case "matrix" -> {
        return dense(dims(1), false);
      }
      case "sptensor" -> {
        return sparse(4, dims(1), count(header(3), 0));
      }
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
        return sized
            ? sparse(2, dims(0), first.width() == 2 ? count(first, 1) : -1)
            : sparse(0, new long[0], -1);
      }
    }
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
    checkWidth(lengths, count(header(orderRow), 0), "mode lengths");
    return IntStream.range(0, lengths.width()).mapToLong(mode -> count(lengths, mode)).toArray();
  }

  private Tensor dense(long[] dims, boolean columnMajor) {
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
    TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, columnMajor, dims);
    long[] position = {0};
    forEachEntry(
        3,
        row -> row.filled().forEach(cell -> builder.set(position[0]++, Numbers.parse(cell, mark))));
    return builder.build();
  }

  /** Reads rows of indices and a value. Without stated lengths, the largest indices set them. */
  private Tensor sparse(int headerRows, long[] stated, long statedCount) {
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
            long index = count(row, mode);
            largest[mode] = Math.max(largest[mode], index);
            smallest[0] = Math.min(smallest[0], index);
          }
          numbers.see(row, order);
          rows[0]++;
        });
    checkCount(rows[0], statedCount < 0 ? rows[0] : statedCount);
    long base = smallest[0];
    if (base == 0) {
      sheet
          .options()
          .note("%s has an index 0, so all its indices were counted from 0.", sheet.name());
    }
    long[] dims =
        stated.length > 0
            ? stated
            : Arrays.stream(largest).map(index -> index + 1 - base).toArray();
    Decimal mark = numbers.mark();
    Cells cells = new Cells(sheet, dims, rows[0]);
    long[] index = new long[order];
    forEachEntry(
        headerRows,
        row -> {
          Supplier<String> cell =
              () -> "(" + String.join(", ", row.cells().subList(0, order)) + ")";
          Arrays.setAll(index, mode -> count(row, mode) - base);
          if (IntStream.range(0, order).anyMatch(mode -> index[mode] >= dims[mode])) {
            throw new BadInputException(
                "%s has the index %s, outside the %s tensor counted from %d: correct one of them.",
                sheet.at(row), cell.get(), Text.dims(dims), base);
          }
          cells.add(row, index, Numbers.parse(row.get(order), mark), cell);
        });
    return cells.build(0);
  }

  private void forEachEntry(int headerRows, Consumer<SheetRow> visitor) {
    long lastOfHeader = headerRows == 0 ? 0 : header(headerRows - 1).line();
    sheet.forEach(
        row -> {
          if (row.line() > lastOfHeader && !isComment(row)) {
            visitor.accept(row);
          }
        });
  }

  private static boolean isComment(SheetRow row) {
    return row.get(0).startsWith("#") || row.get(0).startsWith("%");
  }

  private long count(SheetRow row, int column) {
    long count = Numbers.count(row.get(column));
    if (count < 0) {
      throw new BadInputException(
          "%s has %s where an index or a length belongs: write a whole number, or start a comment with #.",
          sheet.at(row), Messages.quote(row.get(column)));
    }
    return count;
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
