package io.github.coreshape.cli;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.Fitter;
import io.github.coreshape.Missing;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "fit",
    description =
        "Decompose a tensor: without its noise, within a budget, to an error, or at a shape.",
    sortOptions = false,
    customSynopsis =
        "coreshape fit INPUT [--budget B | --max-rre E | --max-bytes S | --shape AxBxC] [OPTIONS]")
final class FitCommand extends Subcommand {
  @Mixin(name = "Goal (at most one)")
  GoalOptions goal = new GoalOptions();

  @Mixin(name = "Model")
  ModelOptions model = new ModelOptions();

  @Mixin(name = "Data")
  DataOptions data = new DataOptions();

  @Mixin(name = READING)
  Input input = new Input();

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Save the fit: as .npz, or a compact one as .csz.")
  @Nullable Path out;

  @Option(names = "--json", description = JSON)
  boolean json;

  @Option(
      names = "--completed",
      paramLabel = "FILE.npy",
      description = "With --missing impute: save the tensor with its gaps filled.")
  @Nullable Path completed;

  @Override
  public void run() {
    fit();
  }

  Fit fit() {
    goal.check(out != null && CompactFiles.isNamedSo(out));
    if (completed != null && data.missing != Missing.IMPUTE) {
      throw new BadInputException("--completed saves imputed values: add --missing impute.");
    }
    checkTarget(out, goal.isCompact() ? ".csz" : ".npz");
    checkTarget(completed, ".npy");
    UnaryOperator<Fitter> withModel = model.checked();
    Tensor x = input.read(err());
    Fitter fitter = data.addTo(withModel.apply(CoreShape.on(x)));

    Fit fit = goal.pursue(fitter);
    if (out != null) {
      FitFiles.write(fit, out);
    }
    if (completed != null) {
      TensorFiles.write(fitter.complete(fit), completed);
    }
    FileSize.describe(FitAnswer.of(x, fit), x, fit, out).print(out(), json);
    fit.notes().forEach(this::note);
    return fit;
  }

  private void checkTarget(@Nullable Path file, String ending) {
    if (file != null) {
      checkEnding(file, ending);
      input.checkTarget(file);
      if (data.mask.file != null) {
        AtomicFiles.checkTarget(file, data.mask.file);
      }
    }
  }
}
