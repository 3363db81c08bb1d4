package io.github.coreshape.cli;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.FitFiles;
import io.github.coreshape.io.TensorFiles;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.ByteBudget;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "fit",
    description = "Decompose a tensor within a budget, to an error, or at a shape.",
    sortOptions = false,
    customSynopsis =
        "coreshape fit INPUT (--budget B | --max-rre E | --max-bytes S | --shape AxBxC) [OPTIONS]")
final class FitCommand extends Subcommand {
  @Option(names = "--budget", paramLabel = "B", description = BUDGET)
  @Nullable Budget budget;

  @Option(
      names = "--max-rre",
      paramLabel = "E",
      description = "The largest RRE, the squared ratio |X - X'|^2 / |X|^2.")
  @Nullable Double maxRre;

  @Option(
      names = "--compact",
      description = "With --max-rre: find the smallest .csz file, not the fewest numbers.")
  boolean compact;

  @Option(
      names = "--max-bytes",
      paramLabel = "S",
      description = "The largest .csz file: 50kB, 1MiB, 1%% or 100x of the input.")
  @Nullable String maxBytes;

  @Option(names = "--shape", paramLabel = "AxBxC", description = "The ranks themselves.")
  @Nullable Shape shape;

  @Option(
      names = "--solver",
      paramLabel = "S",
      description =
          "auto (default), exact, ip, ptas, grid, greedy, bang-for-buck, brute-force or rre-greedy.")
  Solver solver = Solver.AUTO;

  @Option(names = "--epsilon", paramLabel = "E", description = EPSILON)
  double epsilon = PackingSolvers.DEFAULT_EPSILON;

  @Option(
      names = "--format",
      paramLabel = "F",
      description = "tucker (default), tt, ht, best, or a tree such as '((0,1),(2,3))'.")
  String format = Fit.TUCKER;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Save the fit: as .npz, or a compact one as .csz.")
  @Nullable Path out;

  @Option(names = "--json", description = JSON)
  boolean json;

  @Option(
      names = "--fix-rank",
      paramLabel = "MODE=R",
      split = ",",
      description = "Give a mode exactly this rank. A mode is a number from 0, or a name.")
  List<Converters.ModeRank> fixedRanks = new ArrayList<>();

  @Option(
      names = "--max-rank",
      paramLabel = "MODE=R",
      split = ",",
      description = "Give a mode at most this rank.")
  List<Converters.ModeRank> maxRanks = new ArrayList<>();

  @Option(
      names = "--whole",
      paramLabel = "MODE",
      split = ",",
      description = "Keep a mode whole, with no factor.")
  List<String> wholeModes = new ArrayList<>();

  @Option(
      names = "--center",
      paramLabel = "MODE",
      split = ",",
      description = "Subtract the mean across a mode first. The means count against the budget.")
  List<String> centered = new ArrayList<>();

  @Option(
      names = "--scale",
      paramLabel = "MODE",
      split = ",",
      description = "Divide each slice of a mode by its root mean square, after centring.")
  List<String> scaled = new ArrayList<>();

  @Option(names = "--sweeps", paramLabel = "N", description = SWEEPS)
  @Nullable Integer sweeps;

  @Option(
      names = "--missing",
      paramLabel = "HOW",
      description = "For missing values: refuse (default), impute or zero.")
  Missing missing = Missing.REFUSE;

  @Option(
      names = "--mask",
      paramLabel = "FILE",
      description = "A tensor that is 0 where a value is missing.")
  @Nullable Path mask;

  @Option(
      names = "--completed",
      paramLabel = "FILE.npy",
      description = "With --missing impute: save the tensor with its gaps filled.")
  @Nullable Path completed;

  @Option(
      names = "--no-bound",
      description =
          "Skip the proof of the lower bound, which is most of the time on a large tensor.")
  boolean noBound;

  @Mixin Input input = new Input();

  @Override
  public void run() {
    if (Stream.of(budget, maxRre, maxBytes, shape).filter(Objects::nonNull).count() != 1) {
      throw new BadInputException(
          "Give exactly one of --budget, --max-rre, --max-bytes and --shape.");
    }
    ByteBudget bytes = maxBytes == null ? null : ByteBudget.parse(maxBytes);
    boolean isCompact = compact || bytes != null;
    if ((compact || (out != null && FitFiles.isCompact(out)))
        && bytes == null
        && !(compact && maxRre != null)) {
      throw new BadInputException(
          "A compact .csz file needs its own goal: give --max-bytes S, or --max-rre E --compact.");
    }
    if (completed != null && missing != Missing.IMPUTE) {
      throw new BadInputException("--completed saves imputed values: add --missing impute.");
    }
    checkTarget(out, isCompact ? ".csz" : ".npz");
    checkTarget(completed, ".npy");
    RankLimits limits = limits();
    Hooi hooi = hooi(sweeps);
    Tensor x = input.read(err());
    Fitter fitter =
        CoreShape.on(x).format(format).solver(solver).epsilon(epsilon).limits(limits).hooi(hooi);
    for (String mode : centered) {
      fitter = fitter.center(mode);
    }
    for (String mode : scaled) {
      fitter = fitter.scale(mode);
    }
    fitter = (mask == null ? fitter : fitter.mask(TensorFiles.read(mask))).missing(missing);
    Optional<String> early = shape == null ? Optional.empty() : fitter.noteOn(shape);
    early.ifPresent(this::note);
    Fit fit = bytes != null ? fitter.fit(bytes) : fit(noBound ? fitter.withoutBound() : fitter);
    if (out != null) {
      FitFiles.write(fit, out);
    }
    if (completed != null) {
      TensorFiles.write(fitter.complete(fit), completed);
    }
    FileSize.describe(describe(x, fit), x, fit, out).print(out(), json);
    fit.notes().stream().filter(note -> !early.equals(Optional.of(note))).forEach(this::note);
  }

  private void note(String sentence) {
    err().println("Note: " + sentence);
    err().flush();
  }

  private void checkTarget(@Nullable Path file, String ending) {
    if (file != null) {
      checkEnding(file, ending);
      input.checkTarget(file);
      if (mask != null) {
        AtomicFiles.checkTarget(file, mask);
      }
    }
  }

  private Fit fit(Fitter fitter) {
    if (budget != null) {
      return fitter.fit(budget);
    }
    if (maxRre != null) {
      return compact ? fitter.fitCompact(maxRre) : fitter.fitMaxRre(maxRre);
    }
    return fitter.fit(Objects.requireNonNull(shape));
  }

  private RankLimits limits() {
    RankLimits limits = RankLimits.none();
    for (Converters.ModeRank fixed : fixedRanks) {
      limits = limits.fixed(fixed.mode(), fixed.rank());
    }
    for (Converters.ModeRank most : maxRanks) {
      limits = limits.atMost(most.mode(), most.rank());
    }
    for (String mode : wholeModes) {
      limits = limits.whole(mode);
    }
    return limits;
  }

  private static Answer describe(Tensor x, Fit fit) {
    String size =
        String.format(
            Locale.ROOT,
            "%s of %s numbers (%s%%, %sx)",
            Text.count(fit.parameters()),
            Text.count(x.size()),
            Text.number(100 / fit.compression()),
            Text.number(fit.compression()));
    Answer answer =
        keys(fit)
            .key("validation_rre", fit.validationRre())
            .key("dims", fit.dims())
            .key("solver", fit.solver())
            .key("seconds", fit.seconds())
            .key("center", fit.treatment().centered())
            .key("scale", fit.treatment().scaled())
            .key("notes", fit.notes())
            .line("input", x)
            .line("format", fit.format())
            .line("shape", fit.shape())
            .line("parameters", size)
            .line("error", fit.verdict() + " (RRE is the squared ratio)")
            .line("solver", String.format(Locale.ROOT, "%s, %.2f s", fit.solver(), fit.seconds()));
    if (!fit.treatment().isEmpty()) {
      String cost = Text.count(fit.treatment().parameters()) + " of the parameters";
      answer.line("treatment", fit.treatment().describe(fit.labels()) + " (" + cost + ")");
    }
    if (!fit.candidates().isEmpty()) {
      answer.key("candidates", fit.candidates().stream().map(one -> keys(one).keys()).toList());
      answer.line("candidates", row("format", "shape", "parameters", "RRE (squared)"));
      for (Fit one : fit.candidates()) {
        answer.line(
            "",
            row(one.format(), one.shape(), Text.count(one.parameters()), Text.number(one.rre())));
      }
    }
    return answer;
  }

  private static String row(Object... cells) {
    return String.format(Locale.ROOT, "%-20s %-26s %10s  %s", cells);
  }

  private static Answer keys(Fit fit) {
    return new Answer()
        .key("format", fit.format())
        .key("shape", fit.shape().ranks())
        .key("parameters", fit.parameters())
        .key("rre", fit.rre())
        .key("rre_original", fit.rreOriginal())
        .key("rre_lower_bound", fit.rreLowerBound());
  }
}
