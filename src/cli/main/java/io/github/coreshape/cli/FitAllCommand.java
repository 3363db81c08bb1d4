package io.github.coreshape.cli;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Fits;
import io.github.coreshape.ManyFitter;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.saved.ManyFitFiles;
import io.github.coreshape.storage.Dims;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "fit-all",
    description = "Share one budget among the arrays of a file, such as a network's layers.",
    customSynopsis = "coreshape fit-all FILE (--budget B | --max-rre E) [OPTIONS]")
final class FitAllCommand extends Subcommand {
  @Parameters(
      paramLabel = "FILE",
      description = "A .safetensors, .npz, HDF5, netCDF or MATLAB file.")
  Path file = Path.of("");

  @Option(names = "--budget", paramLabel = "B", description = BUDGET)
  @Nullable Budget budget;

  @Option(
      names = "--max-rre",
      paramLabel = "E",
      description = "The largest mean of the tensors' RREs, the squared ratios.")
  @Nullable Double maxRre;

  @Mixin(name = "The tensors")
  Flags<ManyFitter> flags =
      new Flags<ManyFitter>()
          .add("--match GLOB...", String.class, ManyFitter::match)
          .help("Take only the arrays of these names, such as '*conv*'. May be repeated.")
          .add("--weight GLOB=W...", String.class, FitAllCommand::weight)
          .help("Count these tensors' RREs W times in the mean. May be repeated.")
          .add("--whole MODE,...", Integer.class, ManyFitter::whole)
          .help("Give these modes no factor, such as 2,3 for a kernel's height and width.")
          .add("--keep-outliers", ManyFitter::keepOutliers)
          .help(KEEP_OUTLIERS);

  @Option(
      names = "--out",
      paramLabel = "FILE.npz",
      description = "Save the fits, and the other arrays unchanged.")
  @Nullable Path out;

  @Option(
      names = "--leave-out",
      paramLabel = "GLOB",
      description = "Do not save the other arrays of these names. May be repeated.")
  List<String> leftOut = new ArrayList<>();

  @Option(names = "--json", description = JSON)
  boolean json;

  @Override
  public void run() {
    if ((budget == null) == (maxRre == null)) {
      throw new BadInputException("Give exactly one of --budget and --max-rre.");
    }
    if (out != null) {
      checkEnding(out, ".npz");
      AtomicFiles.checkTarget(out, file);
      ManyFitFiles.checkCopies(file, leftOut);
    }
    ManyFitter fitter = flags.applyTo(CoreShape.onAll(file));
    Fits fits =
        budget != null ? fitter.fit(budget) : fitter.fitMaxRre(Objects.requireNonNull(maxRre));

    if (out != null) {
      fits.save(out, leftOut.toArray(String[]::new));
    }
    Printout answer = new Printout();
    fits.shares().keys().forEach(answer::key);

    int width = fits.byName().keySet().stream().mapToInt(String::length).max().orElseThrow();
    fits.byName().forEach((name, fit) -> answer.line("tensor", row(name, width, fit)));
    answer.line("all", fits).print(out(), json);
    fits.notes().forEach(this::note);
  }

  private static ManyFitter weight(ManyFitter fitter, String text) {
    Matcher sides = Converters.match(text, "(?s)(.+)=(.+)", "GLOB=W, such as 'layer1.*=2.5'");
    return fitter.weight(sides.group(1), Converters.real(sides.group(2)));
  }

  private static String row(String name, int width, Fit fit) {
    boolean asItIs = fit.parameters() == Dims.size(fit.dims());
    String form = "%-" + Math.max(1, width) + "s  %-16s %-19s %10s numbers, RRE %s";
    String shape = asItIs ? "as it is" : "as " + fit.shape();
    String count = Text.count(fit.parameters());
    return form.formatted(name, Text.dims(fit.dims()), shape, count, Text.number(fit.rre()));
  }
}
