package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.FitPart;
import io.github.coreshape.Fits;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.saved.ManyFitFiles;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

final class RestoreCommand extends Subcommand {
  private static final Pattern INDICES = Pattern.compile("(-?\\d{1,18})?(:(-?\\d{1,18})?)?");

  final Flag<Path> saved = parameter("FIT", Path.class).help(SAVED_FIT);
  final Flag<Path> target =
      required("--out FILE", Path.class)
          .help(
              "FILE.npy for the array, FILE.csv for a row for each entry with its labels, or FILE.npz"
                  + " for the fit itself as plain arrays. For a file from fit-all: FILE.safetensors or"
                  + " FILE.npz, with all arrays.");
  final Flag<String> slices =
      option("--slice MODE=I...", String.class)
          .help(
              "Rebuild only index I of a mode, counted from 0, or the label I, and drop the mode."
                  + " MODE=FROM:TO keeps a range without TO. Where both may be meant, write"
                  + " MODE=index:I or MODE=label:I. May be repeated.");
  final Flag<String> dtype =
      option("--dtype TYPE", String.class)
          .help(
              "Round and clip to the input's type (original), or to one such as uint8 or float32. The default is float64.");
  final Flag<String> missingValue =
      option("--missing-value V", String.class)
          .help("Write V and not NaN in the gaps that a fit keeps.");

  RestoreCommand() {
    super(
        "restore FIT --out FILE [OPTIONS]",
        "Rebuild the tensor of a saved fit, or a part of it, slab by slab.");
  }

  @Override
  public void run() {
    Path file = saved.get();
    Path out = target.get();
    boolean many = ManyFitFiles.holdsMany(file);
    String ending = many ? "" : checkEnding(out, ".npy", ".csv", ".npz");
    boolean isPart = slices.isGiven() || dtype.isGiven() || missingValue.isGiven();
    if (isPart && (many || ending.equals(".npz"))) {
      throw new BadInputException(
          "--slice, --dtype and --missing-value are for the tensor of one fit, in an .npy or .csv file: give only --out.");
    } else if (many) {
      Fits.restore(file, out);
      err().println("Wrote the arrays of " + file + " to " + out + ".");
      return;
    }
    checkTarget(target);
    Fit fit = FitFiles.read(file);
    if (ending.equals(".npz")) {
      FitFiles.write(fit, out);
      err().println("Wrote the arrays of the fit, not its tensor, to " + out + ".");
      return;
    }
    FitPart part = missingValue.applyTo(FitPart.of(fit), RestoreCommand::marked);
    part = dtype.applyTo(part, RestoreCommand::typed);
    part = slices.applyTo(part, (rest, slice) -> cut(rest, fit, slice));
    if (ending.equals(".csv")) {
      part.writeCsv(out);
    } else {
      part.writeNpy(out);
    }
    err().println("Wrote the " + part + " to " + out + ".");
  }

  private static FitPart marked(FitPart part, String value) {
    boolean integer = value.matches("[+-]?\\d+");
    return part.missingValue(
        integer ? Narrowing.exactly(new BigInteger(value)) : Converters.real(value));
  }

  private static FitPart typed(FitPart part, String dtype) {
    return dtype.strip().equalsIgnoreCase("original")
        ? part.originalDtype()
        : part.dtype(Converters.choice(ReadOptions.Dtype.class, "--dtype besides original", dtype));
  }

  private static FitPart cut(FitPart part, Fit fit, String slice) {
    String form = "MODE=I or MODE=FROM:TO, such as 2=30 or band=10:20";
    Matcher sides = Converters.match(slice, "(.*?)= *(index:|label:)?(\\S.*)", form);
    String name = sides.group(1);
    String text = sides.group(3);
    int mode = fit.mode(name);
    Matcher ends = INDICES.matcher(text);
    if ("label:".equals(sides.group(2)) || !ends.matches()) {
      return part.at(name, text);
    }
    boolean isRange = ends.group(2) != null;
    long length = fit.dims()[mode];
    long from = ends.group(1) == null ? 0 : Long.parseLong(ends.group(1));
    long to = !isRange ? from + 1 : ends.group(3) == null ? length : Long.parseLong(ends.group(3));
    List<String> labels = sides.group(2) == null ? fit.labels().labels().get(mode) : List.of();
    if (from >= 0 && from < to && to <= length) {
      Stream.of(text, ends.group(1), ends.group(3))
          .filter(Objects::nonNull)
          .forEach(number -> refuseAsLabel(name, text, number, labels));
    } else if (labels.contains(text)) {
      return part.at(name, text);
    }
    return isRange ? part.range(mode, from, to) : part.at(mode, from);
  }

  /** Refuses indices of which one may mean a label elsewhere, as 3 may mean 3, 03 or 3.0. */
  private static void refuseAsLabel(
      String mode, String indices, String number, List<String> labels) {
    Pattern spellings = Pattern.compile("0*" + number.replaceFirst("^0+(?=.)", "") + "(\\.0*)?");
    for (int at = 0; at < labels.size(); at++) {
      if (spellings.matcher(labels.get(at)).matches() && !spellings.matcher("" + at).matches()) {
        throw new BadInputException(
            "%s=%s may count indices from 0, or mean the label %s, which is at index %d: write"
                + " %s=index:%s for the first, or %s=label:%s for that label.",
            mode, indices, Text.quote(labels.get(at)), at, mode, indices, mode, labels.get(at));
      }
    }
  }
}
