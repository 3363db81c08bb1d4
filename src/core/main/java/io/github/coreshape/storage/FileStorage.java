package io.github.coreshape.storage;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;

/**
 * Entries that stay in a file, from byte {@code start} on. Each read opens the file anew, because
 * an interrupt closes a channel for good.
 *
 * @param version what tells the file from one that replaced it, and from itself once rewritten
 */
public record FileStorage(Path file, long start, ElementType type, ByteOrder order, List<?> version)
    implements Storage {
  private static final int STAGE_BYTES = 1 << 18;
  private static final ThreadLocal<ByteBuffer> STAGE =
      ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(STAGE_BYTES));

  @Override
  public void read(long first, long stride, Matrix into) {
    try (FileChannel channel = FileChannel.open(file)) {
      for (int row = 0; row < into.rows(); row++) {
        readRun(channel, start + (first + row * stride) * type.bytes(), into.rowBytes(row));
      }
      checkUnchanged();
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  /** Copies entries as they are in the file, byte order included. */
  public void readRaw(long first, ByteBuffer into) {
    try (FileChannel channel = FileChannel.open(file)) {
      fill(channel, start + first * type.bytes(), into);
      checkUnchanged();
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  private void readRun(FileChannel channel, long position, ByteBuffer into) throws IOException {
    if (type == ElementType.FLOAT64 && order.equals(ByteOrder.nativeOrder())) {
      fill(channel, position, into);
      return;
    }
    DoubleBuffer out = into.asDoubleBuffer();
    int step = STAGE_BYTES / type.bytes();
    for (int done = 0; done < out.limit(); done += step) {
      int count = Math.min(step, out.limit() - done);
      ByteBuffer stage = STAGE.get().clear().limit(count * type.bytes()).order(order);
      fill(channel, position + (long) done * type.bytes(), stage);
      type.widen(stage, out.slice(done, count));
    }
  }

  private static void fill(FileChannel channel, long position, ByteBuffer into) throws IOException {
    while (into.hasRemaining()) {
      if (channel.read(into, position + into.position()) < 0) {
        throw new EOFException("it ends early");
      }
    }
  }

  private static BadInputException unreadable(Path file, IOException e) {
    Progress.check();
    return new BadInputException(
            "%s can no longer be read (%s): leave it in place and unchanged while it is in use.",
            file, String.valueOf(e.getMessage()))
        .causedBy(e);
  }

  @Override
  public boolean onDisk() {
    return true;
  }

  /** Takes the file as it is now. */
  public static FileStorage of(Path file, long start, ElementType type, ByteOrder order) {
    try {
      return new FileStorage(file.toAbsolutePath(), start, type, order, version(file));
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  private static List<?> version(Path file) throws IOException {
    BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
    return Arrays.asList(now.fileKey(), now.size(), now.lastModifiedTime());
  }

  /** Follows each read, as a change during it counts too. */
  private void checkUnchanged() throws IOException {
    if (!version(file).equals(version)) {
      throw new IOException("it has changed since it was opened");
    }
  }
}
