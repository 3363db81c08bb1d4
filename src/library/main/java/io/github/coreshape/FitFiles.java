package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.saved.FitReader;
import io.github.coreshape.saved.FitWriter;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Saves and loads fits: as plain .npz files that NumPy opens without pickle, or as compact .csz
 * files if they were fitted for that. The page docs/saved-fits.md leads to both layouts.
 *
 * <pre>{@code
 * FitFiles.write(fit, Path.of("fit.npz"));
 * Tensor band = FitFiles.read(Path.of("fit.npz")).decomposition().slice(2, 30);
 * }</pre>
 */
public final class FitFiles {
  private FitFiles() {}

  /** Writes a fit. If that fails, an earlier file of this name stays whole. */
  public static void write(Fit fit, Path file) {
    byte[] compact = Treated.of(fit.decomposition()).file();
    if (!CompactFiles.isNamedSo(file)) {
      AtomicFiles.write(file, out -> FitWriter.write(fit.result(), out));
    } else if (compact != null) {
      AtomicFiles.write(file, out -> out.write(compact));
    } else {
      throw new BadInputException(
          "%s can hold only a compact fit, and this one holds doubles: save it as .npz, or fit with fitCompact or a ByteBudget.",
          file);
    }
  }

  /** Reads a fit that this or an earlier release wrote. */
  public static Fit read(Path file) {
    return new Fit(Messages.reading(file, () -> decode(file)));
  }

  private static Result decode(Path file) throws IOException {
    Source source = Source.of(file);
    if (!source.start().startsWith(CompactFiles.MAGIC)) {
      return FitReader.read(file);
    } else if (source.gzipped()) {
      throw new BadInputException("%s is a compact fit inside gzip: unpack it first.", source);
    }
    return CompactFiles.read(source);
  }
}
