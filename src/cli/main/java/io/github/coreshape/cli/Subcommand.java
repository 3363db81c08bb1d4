package io.github.coreshape.cli;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.AtomicFiles;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * What the commands share: their two streams, their care for files, and options that mean the same
 * in each.
 */
abstract class Subcommand extends OptionGroup implements Runnable {
  static final String BUDGET = "The most numbers to store: 100000, 100k, 1e5, 2%% or 50x.";
  static final String EPSILON = "The accuracy of ip, ptas and grid (default 0.25).";
  static final String JSON = "Print one JSON object and nothing else.";
  static final String KEEP_OUTLIERS = "Fit what looks like a fill value as data.";
  static final String SAVED_FIT = "An .npz or .csz file from 'fit --out'.";
  static final String SWEEPS =
      "Make exactly N sweeps of HOOI over the tensor (the paper makes 20), not until they gain little. A compact fit makes up to N.";

  /** Starts a command, whose name is the first word of its synopsis. */
  Subcommand(String synopsis, String description) {
    spec.name(synopsis.split(" ", 2)[0]);
    spec.usageMessage()
        .customSynopsis("coreshape " + synopsis)
        .description(description)
        .sortOptions(false);
  }

  PrintWriter out() {
    return spec.commandLine().getOut();
  }

  PrintWriter err() {
    return spec.commandLine().getErr();
  }

  /** Prints a line of the answer, for a person. */
  void line(String label, Object value) {
    out().printf(Locale.ROOT, "%-11s %s%n", label, Text.printable(value.toString()));
  }

  void note(String sentence) {
    err().println("Note: " + Text.printable(sentence));
  }

  /** Refuses, before long work, an output that cannot be written or that the call names twice. */
  void checkTarget(Flag<Path> output) {
    Path[] others =
        spec.args().stream()
            .filter(
                arg ->
                    !arg.equals(output.spec()) && (arg.isPositional() || arg.type() == Path.class))
            .flatMap(arg -> arg.stringValues().stream())
            .filter(word -> !word.startsWith("sample:"))
            .map(word -> Path.of(word).toAbsolutePath().normalize())
            .toArray(Path[]::new);
    for (Path file : output.all()) {
      AtomicFiles.checkTarget(file, others);
      if (List.of(others).contains(file.toAbsolutePath().normalize())) {
        throw new BadInputException(
            "'%s' is named twice: give each output a file of its own.", file);
      }
    }
  }

  /** Returns which ending a file has, and refuses a name that would mislead about what it holds. */
  static String checkEnding(Path file, String... endings) {
    for (String ending : endings) {
      if (file.toString().toLowerCase(Locale.ROOT).endsWith(ending)) {
        return ending;
      }
    }
    String choice = String.join(" or ", endings);
    throw new BadInputException("This writes an %s file: end '%s' in %s.", choice, file, choice);
  }
}
