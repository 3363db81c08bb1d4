package io.github.coreshape;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Advice;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.table.SpectraTable;
import java.nio.file.Path;
import java.util.List;

/**
 * Reads the sequences of a packing problem, such as each mode's squared singular values, from CSV.
 * It takes the columns {@code mode,index,value}, or one column for each mode, or one row for each.
 *
 * <pre>{@code
 * SpectraFiles.Spectra spectra = SpectraFiles.read(Path.of("spectra.csv"));
 * PackingProblem problem = PackingProblem.of(spectra.dims(), spectra.sequences(), 100_000);
 * }</pre>
 */
public final class SpectraFiles {
  /**
   * The sequences in a file.
   *
   * @param dims the mode lengths: those in a column {@code length}, or else those of the sequences
   * @param sequences one for each mode
   */
  @SuppressWarnings("ArrayRecordComponent") // They go straight into a PackingProblem, which copies.
  public record Spectra(long[] dims, double[][] sequences) {}

  private SpectraFiles() {}

  /** Reads spectra. */
  public static Spectra read(Path file) {
    return read(file, ReadOptions.defaults());
  }

  /** Reads spectra, with a given encoding, decimal mark or value column. */
  public static Spectra read(Path file, ReadOptions options) {
    List<SpectraTable.Sequence> all =
        Advice.reading(
            options,
            given -> Messages.reading(file, () -> SpectraTable.read(Source.of(file), given)));
    return new Spectra(
        all.stream().mapToLong(SpectraTable.Sequence::length).toArray(),
        all.stream().map(SpectraTable.Sequence::values).toArray(double[][]::new));
  }
}
