package io.github.coreshape.cli;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.FitFiles;
import io.github.coreshape.io.TensorFiles;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.tucker.Fit;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "restore", description = "Rebuild the tensor of a saved fit, slab by slab.")
final class RestoreCommand extends Subcommand {
  @Parameters(paramLabel = "FILE.npz", description = "A file from 'fit --out'.")
  Path file = Path.of("");

  @Option(names = "--out", paramLabel = "FILE.npy", required = true, description = "The tensor.")
  Path out = Path.of("");

  @Override
  public void run() {
    checkEnding(out, ".npy");
    AtomicFiles.checkTarget(out, file);
    Fit fit = FitFiles.read(file);
    TensorFiles.write(fit.decomposition(), out);
    err().println("Wrote the " + Text.dims(fit.dims()) + " tensor to " + out + ".");
  }
}
