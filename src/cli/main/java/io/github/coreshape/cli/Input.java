package io.github.coreshape.cli;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.MissingValues;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
  Converters.@Nullable Bytes memory;

  @Option(
      names = "--missing-value",
      paramLabel = "V",
      description = "Read this value, such as -9999, as missing. May be repeated.")
  List<Converters.Real> missingValues = new ArrayList<>();

  @Option(
      names = "--variable",
      paramLabel = "NAME",
      description = "The array to take from a .mat, HDF5, netCDF, .npz or .safetensors file.")
  @Nullable String variable;

  @Option(
      names = "--index-columns",
      paramLabel = "NAME",
      split = ",",
      description = "The columns of a CSV file that are the modes.")
  String @Nullable [] indexColumns;

  @Option(
      names = "--aggregate",
      paramLabel = "HOW",
      description =
          "For cells given twice: sum, mean, min, max, first or last. count counts the rows.")
  ReadOptions.@Nullable Aggregate aggregate;

  @Option(names = "--layout", paramLabel = "FORM", description = "long, grid or labelled-grid.")
  ReadOptions.@Nullable Layout layout;

  @Option(
      names = "--header-rows",
      paramLabel = "N",
      description = "How many rows of a CSV file are labels above the values.")
  @Nullable Integer headerRows;

  @Option(
      names = "--label-columns",
      paramLabel = "N",
      description = "How many columns of a wide CSV file are labels before the values.")
  @Nullable Integer labelColumns;

  @Option(
      names = "--totals",
      paramLabel = "WHAT",
      description = "For rows and columns of totals in a CSV file: drop or keep.")
  @Nullable String totals;

  @Option(
      names = "--empty-rows",
      paramLabel = "WHAT",
      description = "For rows without values in a CSV file: skip or missing.")
  @Nullable String emptyRows;

  @Option(
      names = "--mode-names",
      paramLabel = "NAME",
      split = ",",
      description = "New names for all modes, in their order.")
  String @Nullable [] modeNames;

  @Mixin TextOptions text = new TextOptions();
  @Mixin RawOptions raw = new RawOptions();

  /** What Python hands in, in the place of a file. */
  @Nullable Tensor given;

  Tensor read(PrintWriter err) {
    Memory.setLimit(memory == null ? 0 : memory.count());
    ReadOptions options = text.toReadOptions(err).forShell();
    options = variable == null ? options : options.variable(variable);
    options = indexColumns == null ? options : options.indexColumns(indexColumns);
    options = aggregate == null ? options : options.aggregate(aggregate);
    options = layout == null ? options : options.layout(layout);
    options = headerRows == null ? options : options.headerRows(headerRows);
    options = labelColumns == null ? options : options.labelColumns(labelColumns);
    options =
        totals == null
            ? options
            : options.totals(Choice.of(ReadOptions.Totals.class, "--totals", totals));
    options =
        emptyRows == null
            ? options
            : options.emptyRows(Choice.of(ReadOptions.EmptyRows.class, "--empty-rows", emptyRows));
    for (Converters.Real missing : missingValues) {
      options = options.missingValue(missing.value());
    }
    options = raw.addTo(options);
    Tensor x = given == null ? TensorFiles.read(name, options) : MissingValues.hide(given, options);
    return modeNames == null ? x : x.withModeNames(modeNames);
  }

  /** Refuses an output that cannot be written, or that would overwrite this input. */
  void checkTarget(Path out) {
    if (name.startsWith("sample:")) {
      AtomicFiles.checkTarget(out);
    } else {
      AtomicFiles.checkTarget(out, Path.of(name));
    }
  }
}
