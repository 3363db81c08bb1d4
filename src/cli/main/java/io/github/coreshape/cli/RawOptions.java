package io.github.coreshape.cli;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that describe a file of raw binary entries. */
final class RawOptions {
  @Option(
      names = "--dims",
      paramLabel = "AxBxC",
      description = "The mode lengths of a raw binary file.")
  @Nullable String dims;

  @Option(
      names = "--dtype",
      paramLabel = "TYPE",
      description = "Its entries' type, such as float32 or uint16.")
  ReadOptions.@Nullable Dtype dtype;

  @Option(
      names = "--order",
      paramLabel = "c|f",
      description =
          "Whether the last index of it, or of a .tns matrix, runs fastest (c) or the first (f).")
  ReadOptions.@Nullable Order order;

  @Option(names = "--byte-order", paramLabel = "END", description = "little (the default) or big.")
  ReadOptions.@Nullable Endian byteOrder;

  @Option(
      names = "--offset",
      paramLabel = "BYTES",
      description = "The bytes before its first entry.")
  @Nullable Long offset;

  ReadOptions addTo(ReadOptions options) {
    if (dims != null) {
      if (!dims.strip().matches("\\d{1,18}( *[xX×,] *\\d{1,18}){0,99}")) {
        throw new BadInputException(
            "'%s' is no list of mode lengths: write --dims 100x200x30.", dims);
      }
      options =
          options.dims(
              Arrays.stream(dims.strip().split("\\D+")).mapToLong(Long::parseLong).toArray());
    }
    options = dtype == null ? options : options.dtype(dtype);
    options = order == null ? options : options.order(order);
    options = byteOrder == null ? options : options.byteOrder(byteOrder);
    return offset == null ? options : options.offset(offset);
  }
}
