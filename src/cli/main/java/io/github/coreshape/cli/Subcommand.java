package io.github.coreshape.cli;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What the commands share: their two streams, and options that mean the same in each. */
@Command(sortOptions = false)
abstract class Subcommand implements Runnable {
  static final String BUDGET = "The most numbers to store: 100000, 100k, 1e5, 2%% or 50x.";
  static final String EPSILON = "The accuracy of ip, ptas and grid (default 0.25).";
  static final String ENTRIES = "The entries that count";
  static final String JSON = "Print one JSON object and nothing else.";
  static final String KEEP_OUTLIERS = "Fit what looks like a fill value as data.";
  static final String READING = "Reading files";
  static final String SAVED_FIT = "An .npz or .csz file from 'fit --out'.";
  static final String SWEEPS =
      "Make exactly N sweeps of HOOI over the tensor (the paper makes 20), not until they gain little. A compact fit makes up to N.";

  @Spec @Nullable CommandSpec spec;

  PrintWriter out() {
    return requireNonNull(spec).commandLine().getOut();
  }

  PrintWriter err() {
    return requireNonNull(spec).commandLine().getErr();
  }

  /** Prints a note. Control characters in a user's labels do not reach the terminal. */
  void note(String sentence) {
    err().println("Note: " + sentence.replaceAll("\\p{Cc}", " "));
    err().flush();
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
