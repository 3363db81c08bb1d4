package io.github.coreshape.io.stream;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.apache.commons.io.function.Uncheck;

/**
 * Stores entries that are slow to make, so that they are made once: in memory if there is room, and
 * else in a temporary file that is streamed. The file goes when its tensor is closed or
 * unreachable, or when Java ends.
 */
public final class Spool {
  private static final Cleaner CLEANER = Cleaner.create();

  private Spool() {}

  /**
   * Returns a tensor with the lengths and the layout of another.
   *
   * @param runs hands over all entries as they are to be stored, in the machine's byte order
   */
  public static Tensor like(Tensor x, ElementType type, Consumer<Consumer<ByteBuffer>> runs) {
    return Views.fits(x, type) ? inMemory(x, type, runs) : inFile(x, type, runs);
  }

  private static Tensor inMemory(Tensor x, ElementType type, Consumer<Consumer<ByteBuffer>> runs) {
    TensorBuilder builder = new TensorBuilder(type, !x.array().isRowMajor(), x.dims());
    long[] position = {0};
    runs.accept(
        run -> {
          int count = run.remaining() / type.bytes();
          builder.put(position[0], run);
          position[0] += count;
        });
    return builder.build();
  }

  private static Tensor inFile(Tensor x, ElementType type, Consumer<Consumer<ByteBuffer>> runs) {
    try {
      Path file = Files.createTempFile("coreshape", ".tmp");
      file.toFile().deleteOnExit();
      try (WritableByteChannel out = Channels.newChannel(Files.newOutputStream(file))) {
        runs.accept(run -> Uncheck.run(() -> out.write(run)));
      } catch (IOException | RuntimeException e) {
        Files.delete(file);
        throw e;
      }
      return Tensor.of(new NdArray(new Temporary(file, type), !x.array().isRowMajor(), x.dims()));
    } catch (IOException | UncheckedIOException e) {
      Progress.check();
      throw new BadInputException(
              "A working copy of %s fits neither in memory nor in the folder %s: allow more memory,"
                  + " or name a folder with room by Java's option -Djava.io.tmpdir.",
              Text.bytes((double) x.size() * type.bytes()), System.getProperty("java.io.tmpdir"))
          .causedBy(e);
    }
  }

  /** Entries in a file that lives as long as they do. */
  private static final class Temporary implements Storage {
    private final FileStorage entries;
    private final Cleaner.Cleanable removal;

    Temporary(Path file, ElementType type) {
      entries = FileStorage.of(file, 0, type, ByteOrder.nativeOrder());
      removal = CLEANER.register(this, file.toFile()::delete);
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
}
