package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Projection;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.treated.Outliers;
import io.github.coreshape.io.table.CsvFiles;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.Optional;

final class ProjectCommand extends Subcommand {
  final Flag<Path> file = parameter("FIT", Path.class).help(SAVED_FIT);
  final Flag<String> mode =
      required("--mode MODE", String.class)
          .help("The fit's mode along which INPUT has new slices.");
  final Flag<Path> out =
      required("--out FILE", Path.class)
          .help(
              "FILE.npy for the matrix of rows, or FILE.csv to add labels and each slice's RRE (the squared ratio).");
  final MaskOptions mask = new MaskOptions(this);
  final Input input = new Input(this);

  ProjectCommand() {
    super(
        "project FIT INPUT --mode MODE --out FILE [OPTIONS]",
        "Find, for each new slice along a mode, the row of a fit's factor that fits best.");
  }

  @Override
  public void run() {
    String ending = checkEnding(out.get(), ".npy", ".csv");
    checkTarget(out);
    Fit fit = FitFiles.read(file.get());
    int number = fit.mode(mode.get());
    Optional<Tensor> observed = mask.read();
    Tensor given = input.read(null, this);
    observed.ifPresent(flags -> Masks.check(given, flags));
    Tensor x = Masks.hide(given, observed.orElse(null));
    if (!mask.keepOutliers.isGiven()) {
      Outliers.refuseFillValue(x);
    }
    Projection projection = Projection.of(fit, x, number);
    if (ending.equals(".csv")) {
      CsvFiles.write(projection.table(), out.get());
    } else {
      TensorFiles.write(projection.rows(), out.get());
    }
    projection.notes().forEach(this::note);
    err().println("Wrote " + out.get() + ": " + projection + ".");
  }
}
