package io.github.coreshape.io.stream;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.ref.Cleaner;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/**
 * Stores values that are slow to make, so that they are made once: in memory if there is room, and
 * else in a temporary file that is streamed. The file goes when its tensor is closed or
 * unreachable, or when Java ends.
 */
public record Spool(FileStorage entries, ElementType type, Cleaner.Cleanable removal)
    implements Storage {
  private static final Cleaner CLEANER = Cleaner.create();

  /**
   * Returns a tensor with the lengths and the layout of X, whose values {@code runs} hands over.
   */
  public static Tensor like(Tensor x, ElementType type, Consumer<ObjIntConsumer<double[]>> runs) {
    boolean columnMajor = !Tensors.array(x).isRowMajor();
    if (TensorBuilder.fits(x.size(), type)) {
      TensorBuilder builder = new TensorBuilder(type, columnMajor, x.dims());
      runs.accept(StoredBytes.into(builder));
      return builder.build();
    }
    try {
      Path file = Files.createTempFile("coreshape", ".tmp");
      file.toFile().deleteOnExit();
      try (OutputStream out = Files.newOutputStream(file)) {
        runs.accept(StoredBytes.into(out, type));
      } catch (IOException | RuntimeException e) {
        Files.delete(file);
        throw e;
      }
      FileStorage entries = FileStorage.of(file, 0, type, ByteOrder.LITTLE_ENDIAN);
      Spool spool = new Spool(entries, type, CLEANER.register(entries, file.toFile()::delete));
      return Tensor.of(new NdArray(spool, columnMajor, x.dims()));
    } catch (IOException | UncheckedIOException e) {
      Progress.check();
      throw new BadInputException(
              "A working copy of %s fits neither in memory nor in the folder %s: allow more memory,"
                  + " or name a folder with room by Java's option -Djava.io.tmpdir.",
              Text.bytes((double) x.size() * type.bytes()), System.getProperty("java.io.tmpdir"))
          .causedBy(e);
    }
  }

  /**
   * Returns the values, of some type, that an edit makes of a file's numbers, and takes those over.
   * The values are loaded if they fit in memory, and else stay a view.
   */
  public static Tensor decoded(Tensor stored, Entries.Visitor edit, ElementType type) {
    Storage values = new EditedStorage(Tensors.array(stored), edit, type);
    NdArray view = new NdArray(values, !Tensors.array(stored).isRowMajor(), stored.dims());
    if (!TensorBuilder.fits(view.size(), type)) {
      return Tensor.of(view);
    }
    try (stored) {
      return like(stored, type, runs -> view.forEach((at, run, count) -> runs.accept(run, count)));
    }
  }

  @Override
  public void read(long first, long stride, Matrix into) {
    entries.read(first, stride, into);
  }

  @Override
  public boolean onDisk() {
    return true;
  }

  @Override
  public void close() {
    removal.clean();
  }
}
