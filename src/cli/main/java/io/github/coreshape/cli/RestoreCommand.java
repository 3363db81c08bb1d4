package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.FitPart;
import io.github.coreshape.Fits;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.saved.ManyFitFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "restore",
    description = "Rebuild the tensor of a saved fit, or a part of it, slab by slab.",
    sortOptions = false)
final class RestoreCommand extends Subcommand {
  private static final Pattern INDICES = Pattern.compile("(-?\\d{1,18})?(:(-?\\d{1,18})?)?");

  @Parameters(paramLabel = "FIT", description = SAVED_FIT)
  Path file = Path.of("");

  @Option(
      names = "--out",
      paramLabel = "FILE",
      required = true,
      description =
          "FILE.npy for the array, FILE.csv for a row for each entry with its labels, or FILE.npz"
              + " for the fit itself as plain arrays. For a file from fit-all: FILE.safetensors or"
              + " FILE.npz, with all arrays.")
  Path out = Path.of("");

  @Option(
      names = "--slice",
      paramLabel = "MODE=I",
      description =
          "Rebuild only index I of a mode, counted from 0, or the label I, and drop the mode."
              + " MODE=FROM:TO keeps a range without TO. May be repeated.")
  List<String> slices = new ArrayList<>();

  @Option(
      names = "--dtype",
      paramLabel = "TYPE",
      description =
          "Round and clip to the input's type (original), or to one such as uint8 or float32. The"
              + " default is float64.")
  @Nullable String dtype;

  @Option(
      names = "--missing-value",
      paramLabel = "V",
      description = "Write V and not NaN in the gaps of a fit with --missing keep.")
  Converters.@Nullable Real missingValue;

  @Override
  public void run() {
    if (ManyFitFiles.holdsMany(file)) {
      restoreAll();
      return;
    }
    String ending = checkEnding(out, ".npy", ".csv", ".npz");
    if (ending.equals(".npz") && !slices.isEmpty()) {
      throw new BadInputException("A slice is no fit: write it to an .npy or .csv file.");
    } else if (ending.equals(".npz") && (dtype != null || missingValue != null)) {
      throw new BadInputException(
          "--dtype and --missing-value are for a rebuilt tensor: write it to an .npy or .csv"
              + " file.");
    }
    AtomicFiles.checkTarget(out, file);
    Fit fit = FitFiles.read(file);
    if (ending.equals(".npz")) {
      FitFiles.write(fit, out);
      err().println("Wrote the arrays of the fit, not its tensor, to " + out + ".");
      return;
    }
    FitPart part = typed(FitPart.of(fit));
    for (String slice : slices) {
      part = cut(part, fit, slice);
    }
    if (ending.equals(".csv")) {
      part.writeCsv(out);
    } else {
      part.writeNpy(out);
    }
    err().println("Wrote the " + part + " to " + out + ".");
  }

  private void restoreAll() {
    if (!slices.isEmpty() || dtype != null || missingValue != null) {
      throw new BadInputException(
          "%s holds many fits, which are rebuilt whole and in their own types: give only --out.",
          file);
    }
    Fits.restore(file, out);
    err().println("Wrote all arrays to " + out + ".");
  }

  private FitPart typed(FitPart whole) {
    FitPart part = missingValue == null ? whole : whole.missingValue(missingValue.value());
    if (dtype == null) {
      return part;
    }
    return dtype.strip().equalsIgnoreCase("original")
        ? part.originalDtype()
        : part.dtype(Choice.of(ReadOptions.Dtype.class, "--dtype besides original", dtype));
  }

  /** Takes the text for indices if the mode has them, and else for a label. */
  private FitPart cut(FitPart part, Fit fit, String slice) {
    String[] sides = slice.split("=", 2);
    if (sides.length < 2 || sides[1].isBlank()) {
      throw new BadInputException(
          "%s is no slice: write MODE=I or MODE=FROM:TO, such as 2=30 or band=10:20.",
          Text.quote(slice));
    }
    int mode = fit.labels().mode(sides[0]);
    long length = fit.dims()[mode];
    String text = sides[1].strip();
    Matcher match = INDICES.matcher(text);
    if (!match.matches()) {
      return part.at(sides[0], text);
    }
    boolean isRange = match.group(2) != null;
    long from = match.group(1) == null ? 0 : Long.parseLong(match.group(1));
    long to =
        !isRange ? from + 1 : match.group(3) == null ? length : Long.parseLong(match.group(3));
    int labelled = fit.labels().labels().get(mode).indexOf(text);
    if (labelled >= 0 && (from < 0 || from >= to || to > length)) {
      return part.at(sides[0], text);
    } else if (labelled >= 0 && (isRange || labelled != from)) {
      err()
          .println(
              "Note: %s counts indices from 0; the label %s is at index %s."
                  .formatted(text, Text.quote(text), labelled));
    }
    return isRange ? part.range(mode, from, to) : part.at(mode, from);
  }
}
