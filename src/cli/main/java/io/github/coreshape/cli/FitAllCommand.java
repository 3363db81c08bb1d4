package io.github.coreshape.cli;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fits;
import io.github.coreshape.ManyFitter;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.report.html.TableCard;
import io.github.coreshape.saved.ManyFitFiles;
import java.nio.file.Path;
import java.util.regex.Matcher;

final class FitAllCommand extends Subcommand {
  final Flag<Path> file =
      parameter("FILE", Path.class).help("A .safetensors, .npz, HDF5, netCDF or MATLAB file.");
  final Flag<Budget> budget = option("--budget B", Budget.class).help(BUDGET);
  final Flag<Double> maxRre =
      option("--max-rre E", Double.class)
          .help("The largest mean of the tensors' RREs, the squared ratios.");
  final Flag<Path> out =
      option("--out FILE.npz", Path.class).help("Save the fits, and the other arrays unchanged.");
  final Flag<String> leftOut =
      option("--leave-out GLOB...", String.class)
          .help("Do not save the other arrays of these names. May be repeated.");
  final Flag<Boolean> json = option("--json").help(JSON);
  final Flags<ManyFitter> flags =
      new Flags<ManyFitter>(this, "The tensors")
          .add("--match GLOB...", String.class, ManyFitter::match)
          .help("Take only the arrays of these names, such as '*conv*'. May be repeated.")
          .add("--weight GLOB=W...", String.class, FitAllCommand::weight)
          .help("Count these tensors' RREs W times in the mean. May be repeated.")
          .add("--whole MODE,...", Integer.class, ManyFitter::whole)
          .help("Give these modes no factor, such as 2,3 for a kernel's height and width.")
          .add("--keep-outliers", ManyFitter::keepOutliers)
          .help(KEEP_OUTLIERS);

  FitAllCommand() {
    super(
        "fit-all FILE (--budget B | --max-rre E) [OPTIONS]",
        "Share one budget among the arrays of a file, such as a network's layers.");
  }

  @Override
  public void run() {
    if (budget.isGiven() == maxRre.isGiven()) {
      throw new BadInputException("Give exactly one of --budget and --max-rre.");
    } else if (out.isGiven()) {
      checkEnding(out.get(), ".npz");
      checkTarget(out);
      ManyFitFiles.checkCopies(file.get(), leftOut.all());
    }
    ManyFitter fitter = flags.applyTo(CoreShape.onAll(file.get()));
    Fits fits = budget.isGiven() ? fitter.fit(budget.get()) : fitter.fitMaxRre(maxRre.get());
    out.ifGiven(saved -> fits.save(saved, leftOut.all().toArray(String[]::new)));
    if (json.isGiven()) {
      out().println(JsonText.of(fits.keys()));
    } else {
      out().println(TableCard.text(fits.table().removeColumns("entries", "equal_parameters")));
      line("all", fits + " RRE is the squared ratio.");
    }
    fits.notes().forEach(this::note);
  }

  private static ManyFitter weight(ManyFitter fitter, String text) {
    Matcher sides = Converters.match(text, "(?s)(.+)=(.+)", "GLOB=W, such as 'layer1.*=2.5'");
    return fitter.weight(sides.group(1), Converters.real(sides.group(2)));
  }
}
