package io.github.coreshape.cli;

import io.github.coreshape.io.ReadOptions;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that settle what a text file leaves open. */
final class TextOptions {
  @Option(
      names = "--value-column",
      paramLabel = "NAME",
      description = "The column of a CSV file that holds the values.")
  @Nullable String valueColumn;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of a text file, such as windows-1252.")
  @Nullable Charset encoding;

  @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma.")
  ReadOptions.@Nullable Decimal decimal;

  ReadOptions toReadOptions(PrintWriter err) {
    ReadOptions options =
        ReadOptions.defaults().forShell().notes(note -> err.println("Note: " + note));
    options = valueColumn == null ? options : options.valueColumn(valueColumn);
    options = encoding == null ? options : options.encoding(encoding);
    return decimal == null ? options : options.decimal(decimal);
  }
}
