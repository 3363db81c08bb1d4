package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Projection;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.treated.Misleading;
import io.github.coreshape.io.table.CsvFiles;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "project",
    description =
        "Find, for each new slice along a mode, the row of a fit's factor that fits best.",
    customSynopsis = "coreshape project FIT INPUT --mode MODE --out FILE [OPTIONS]")
final class ProjectCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "FIT", description = SAVED_FIT)
  Path file = Path.of("");

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      required = true,
      description = "The fit's mode, by number or name, along which INPUT holds new slices.")
  String mode = "";

  @Option(
      names = "--out",
      paramLabel = "FILE",
      required = true,
      description =
          "FILE.npy for the matrix of rows, or FILE.csv to add labels and each slice's RRE (the"
              + " squared ratio).")
  Path out = Path.of("");

  @Mixin(name = ENTRIES)
  MaskOptions mask = new MaskOptions();

  @Mixin(name = READING)
  Input input = new Input();

  @Override
  public void run() {
    String ending = checkEnding(out, ".npy", ".csv");
    input.checkTarget(out, mask.file, file);
    Fit fit = FitFiles.read(file);
    int number = fit.labels().mode(mode);
    Tensor flags = mask.read();
    Tensor given = input.read(err());
    if (flags != null) {
      Masks.check(given, flags);
    }
    Tensor x = Masks.hide(given, flags);
    if (!mask.keepOutliers) {
      Misleading.refuseFillValue(x);
    }
    Projection projection = Projection.of(fit, x, number);
    if (ending.equals(".csv")) {
      CsvFiles.write(projection.table(), out);
    } else {
      TensorFiles.write(projection.rows(), out);
    }
    projection.notes().forEach(this::note);
    err().println("Wrote " + out + ": " + projection + ".");
  }
}
