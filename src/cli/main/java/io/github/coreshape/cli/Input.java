package io.github.coreshape.cli;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.MissingValues;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The tensor that a command works on, and how to read it. */
final class Input {
  @Parameters(
      paramLabel = "INPUT",
      description =
          "A file, a folder of images, or sample:NAME (indian-pines, kinetic, covid, fmri).")
  String name = "";

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      description = "The memory for tensors, such as 1g. A larger file is streamed if it can be.")
  @Nullable String memory;

  @Mixin
  Flags<Tensor> renaming =
      new Flags<Tensor>()
          .add("--mode-names NAME", String[].class, Tensor::withModeNames)
          .help("New names for all modes, in their order.");

  @Mixin
  Flags<ReadOptions> reading =
      textFlags()
          .add("--missing-value V...", Double.class, ReadOptions::missingValue)
          .help("Read this value, such as -9999, as missing. May be repeated.")
          .add("--variable NAME", String.class, ReadOptions::variable)
          .help("The array to take from a .mat, HDF5, netCDF, .npz or .safetensors file.")
          .add("--index-columns NAME", String[].class, ReadOptions::indexColumns)
          .help("The columns of a CSV file that are the modes.")
          .add("--aggregate HOW", ReadOptions.Aggregate.class, ReadOptions::aggregate)
          .help("For cells given twice: sum, mean, min, max, first or last. count counts the rows.")
          .add("--layout FORM", ReadOptions.Layout.class, ReadOptions::layout)
          .help("long, grid or labelled-grid.")
          .add("--header-rows N", Integer.class, ReadOptions::headerRows)
          .help("How many rows of a CSV file are labels above the values.")
          .add("--label-columns N", Integer.class, ReadOptions::labelColumns)
          .help("How many columns of a wide CSV file are labels before the values.")
          .add("--totals WHAT", ReadOptions.Totals.class, ReadOptions::totals)
          .help("For rows and columns of totals in a CSV file: drop or keep.")
          .add("--empty-rows WHAT", ReadOptions.EmptyRows.class, ReadOptions::emptyRows)
          .help("For rows without values in a CSV file: skip or missing.")
          .add("--dims AxBxC", String.class, (options, text) -> options.dims(Converters.dims(text)))
          .help("The mode lengths of a raw binary file.")
          .add("--dtype TYPE", ReadOptions.Dtype.class, ReadOptions::dtype)
          .help("Its entries' type, such as float32 or uint16.")
          .add("--order c|f", ReadOptions.Order.class, ReadOptions::order)
          .help(
              "Whether the last index of it, or of a .tns matrix, runs fastest (c) or the first (f).")
          .add("--byte-order END", ReadOptions.Endian.class, ReadOptions::byteOrder)
          .help("little (the default) or big.")
          .add("--offset BYTES", Long.class, ReadOptions::offset)
          .help("The bytes before its first entry.");

  /** What Python hands in, in the place of a file. */
  @Nullable Tensor given;

  /** Returns the options that settle what a text file leaves open. */
  static Flags<ReadOptions> textFlags() {
    return new Flags<ReadOptions>()
        .add("--value-column NAME", String.class, ReadOptions::valueColumn)
        .help("The column of a CSV file that holds the values.")
        .add("--encoding NAME", Charset.class, ReadOptions::encoding)
        .help("The encoding of a text file, such as windows-1252.")
        .add("--decimal MARK", ReadOptions.Decimal.class, ReadOptions::decimal)
        .help("point or comma.");
  }

  static ReadOptions defaults(PrintWriter err) {
    return ReadOptions.defaults().forShell().notes(note -> err.println("Note: " + note));
  }

  Tensor read(PrintWriter err) {
    Memory.setLimit(memory == null ? 0 : Converters.bytes(memory));
    ReadOptions options = reading.applyTo(defaults(err));
    return renaming.applyTo(
        given == null ? TensorFiles.read(name, options) : MissingValues.hide(given, options));
  }

  /** Refuses an output that cannot be written, or that would overwrite this input or another. */
  void checkTarget(Path out, @Nullable Path... others) {
    Path own = name.startsWith("sample:") ? null : Path.of(name);
    Stream<Path> inputs = Stream.concat(Stream.ofNullable(own), Stream.of(others));
    AtomicFiles.checkTarget(out, inputs.filter(Objects::nonNull).toArray(Path[]::new));
  }
}
