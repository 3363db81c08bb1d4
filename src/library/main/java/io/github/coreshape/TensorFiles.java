package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Npy;
import io.github.coreshape.io.array.Recoding;
import io.github.coreshape.io.file.Advice;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.reader.FileKinds;
import io.github.coreshape.io.table.TextTables;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;
import tech.tablesaw.api.Table;

/**
 * Reads tensors from the files that people have, and writes them as .npy. It takes .npy, .npz,
 * .safetensors, HDF5, netCDF, MATLAB, NIfTI, MINC, ENVI, raw binary, images and folders of them,
 * CSV, TSV and .tns. Missing values become NaN.
 *
 * <pre>{@code
 * Tensor x = TensorFiles.read("scan.nii.gz");
 * Tensor y = TensorFiles.read("scene.mat", ReadOptions.defaults().variable("reflectances"));
 * TensorFiles.write(fit.decomposition(), Path.of("rebuilt.npy"));
 * }</pre>
 *
 * <p>A file that is damaged, too large or open to two readings gets a {@link BadInputException}
 * that names the cause. An uncompressed array that does not fit in memory stays on disk and is
 * streamed.
 */
public final class TensorFiles {
  private static final String SAMPLE = "sample:";

  private TensorFiles() {}

  /** Reads a file or a folder of images. */
  public static Tensor read(Path path) {
    return read(path, ReadOptions.defaults());
  }

  /** Reads a file, a folder of images or {@code sample:NAME}. */
  public static Tensor read(String input) {
    return read(input, ReadOptions.defaults());
  }

  /** Reads a file, a folder of images or {@code sample:NAME}, with options. */
  public static Tensor read(String input, ReadOptions options) {
    if (input.startsWith(SAMPLE)) {
      Tensor sample = Samples.named(input.substring(SAMPLE.length()));
      return Tensors.owning(Advice.reading(options, given -> Recoding.hideMissing(sample, given)));
    }
    if (input.isBlank()) {
      throw new BadInputException("The path is empty: name a file, a folder or sample:NAME.");
    }
    try {
      boolean inHome = input.startsWith("~/"); // No shell has expanded it in a notebook.
      return read(
          Path.of(inHome ? System.getProperty("user.home") + input.substring(1) : input), options);
    } catch (InvalidPathException e) {
      throw new BadInputException("%s is no path: check it.", Text.quote(input)).causedBy(e);
    }
  }

  /** Reads a file or a folder of images, with options. */
  public static Tensor read(Path path, ReadOptions options) {
    Tensor x =
        Advice.reading(options, given -> Messages.reading(path, () -> FileKinds.read(path, given)));
    return Tensors.owning(
        x.withName(Objects.toString(path.toAbsolutePath().normalize().getFileName(), "")));
  }

  /** Makes a tensor of a table in long form, or a matrix of a table of numbers. */
  public static Tensor of(Table table) {
    return of(table, ReadOptions.defaults());
  }

  /** Makes a tensor of a table, with options such as the columns to use. */
  public static Tensor of(Table table, ReadOptions options) {
    return Tensors.owning(Advice.reading(options, given -> TextTables.read(table, given)));
  }

  /** Writes a tensor as an .npy file of doubles. If that fails, an earlier file stays whole. */
  public static void write(Tensor x, Path file) {
    Tensors.array(x).requireEveryEntry("An .npy file");
    AtomicFiles.checkRoom(file, x.dims(), Double.BYTES);
    AtomicFiles.write(file, Npy.of(ElementType.FLOAT64, x.dims(), x::forEachRun));
  }

  /** Rebuilds a tensor into an .npy file of doubles, slab by slab, so it need not fit in memory. */
  public static void write(Decomposition decomposition, Path file) {
    long[] dims = decomposition.dims();
    AtomicFiles.checkRoom(file, dims, Double.BYTES);
    AtomicFiles.write(
        file,
        Npy.of(
            ElementType.FLOAT64,
            dims,
            runs -> Slabs.runs(decomposition, new long[dims.length], dims, runs)));
  }
}
