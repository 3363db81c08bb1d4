package io.github.coreshape.io.stream;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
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
public final class Spool implements Storage {
  private static final Cleaner CLEANER = Cleaner.create();

  private final FileStorage entries;
  private final Cleaner.Cleanable removal;

  private Spool(Path file, ElementType type) {
    entries = FileStorage.of(file, 0, type, ByteOrder.LITTLE_ENDIAN);
    removal = CLEANER.register(this, file.toFile()::delete);
  }

  /**
   * Returns a tensor with the lengths and the layout of X, whose values {@code runs} hands over.
   */
  public static Tensor like(Tensor x, ElementType type, Consumer<ObjIntConsumer<double[]>> runs) {
    boolean columnMajor = !x.array().isRowMajor();
    if (Views.fits(x, type)) {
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
      return Tensor.of(new NdArray(new Spool(file, type), columnMajor, x.dims()));
    } catch (IOException | UncheckedIOException e) {
      Progress.check();
      throw new BadInputException(
              "A working copy of %s fits neither in memory nor in the folder %s: allow more memory,"
                  + " or name a folder with room by Java's option -Djava.io.tmpdir.",
              Text.bytes((double) x.size() * type.bytes()), System.getProperty("java.io.tmpdir"))
          .causedBy(e);
    }
  }

  @Override
  public ElementType type() {
    return entries.type();
  }

  @Override
  public void read(long first, long stride, Matrix into) {
    try {
      entries.read(first, stride, into);
    } finally {
      Reference.reachabilityFence(this);
    }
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
