package io.github.coreshape.cli;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Recoding;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** The tensor that a command works on, and how to read it. */
final class Input extends OptionGroup {
  private static final String HEADING = "Reading files";

  final Flag<String> name =
      parameter("INPUT", String.class)
          .help("A file, a folder of images, or sample:NAME (indian-pines, kinetic, covid, fmri).");
  private final Flag<String> memory =
      option("--memory SIZE", String.class)
          .help("The memory for tensors, such as 1g. A larger file is streamed if it can be.");
  private final Flag<String[]> modeNames =
      option("--mode-names NAME", String[].class).help("New names for all modes, in their order.");
  private final Flags<ReadOptions> reading;

  Input(OptionGroup command) {
    super(command, HEADING);
    reading =
        textFlags(command)
            .add("--missing-value V...", Double.class, ReadOptions::missingValue)
            .help("Read this value, such as -9999, as missing. May be repeated.")
            .add("--variable NAME", String.class, ReadOptions::variable)
            .help("The array to take from a .mat, HDF5, netCDF, .npz or .safetensors file.")
            .add("--index-columns NAME", String[].class, ReadOptions::indexColumns)
            .help("The columns of a CSV file that are the modes.")
            .add("--aggregate HOW", ReadOptions.Aggregate.class, ReadOptions::aggregate)
            .help(
                "For cells given twice: sum, mean, min, max, first or last. count counts the rows.")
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
            .add("--dims AxBxC", String.class, Converters::dims)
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
  }

  /** Declares the options that settle what a text file leaves open. */
  static Flags<ReadOptions> textFlags(OptionGroup command) {
    return new Flags<ReadOptions>(command, HEADING)
        .add("--value-column NAME", String.class, ReadOptions::valueColumn)
        .help("The column of a CSV file that holds the values.")
        .add("--encoding NAME", Charset.class, ReadOptions::encoding)
        .help("The encoding of a text file, such as windows-1252.")
        .add("--decimal MARK", ReadOptions.Decimal.class, ReadOptions::decimal)
        .help("point or comma.");
  }

  static ReadOptions defaults(Subcommand command) {
    return ReadOptions.defaults().forShell().notes(command::note);
  }

  /** Reads INPUT, or takes the tensor that Python hands in in its place. */
  Tensor read(@Nullable Tensor given, Subcommand command) {
    Memory.setLimit(memory.isGiven() ? Converters.bytes(memory.get()) : 0);
    ReadOptions options = reading.applyTo(defaults(command));
    Tensor x =
        given == null
            ? TensorFiles.read(name.get(), options)
            : Recoding.hideMissing(given, options);
    return modeNames.applyTo(x, Tensor::withModeNames);
  }
}
