package io.github.coreshape.io.file;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.storage.Dims;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Objects;
import java.util.SplittableRandom;

/** Writes a file whole or not at all: a full disk or a kill leaves an earlier file as it was. */
public final class AtomicFiles {
  private AtomicFiles() {}

  /** What a file is to hold. */
  public interface Content {
    /** Writes all of it. The stream may be closed or left open. */
    void writeTo(OutputStream out) throws IOException;
  }

  /**
   * Refuses, before long work, a target that cannot be written or that is one of the inputs.
   *
   * @return the file behind any links, so that a link stays one when that is replaced
   */
  public static Path checkTarget(Path out, Path... inputs) {
    boolean exists = Files.exists(out);
    if (exists && !Files.isRegularFile(out)) {
      throw new BadInputException("%s is a folder or a device: name a file to write.", out);
    }
    try {
      Path target = exists ? out.toRealPath() : out.toAbsolutePath();
      Path folder = Objects.requireNonNull(target.getParent());
      if (!Files.isDirectory(folder)) {
        throw new BadInputException("There is no folder %s to write in: make it first.", folder);
      }
      for (Path input : inputs) {
        if (exists && Files.exists(input) && Files.isSameFile(out, input)) {
          throw new BadInputException(
              "Writing %s would overwrite the input %s: choose another name.", out, input);
        }
      }
      if (!Files.isWritable(folder) || (exists && !Files.isWritable(target))) {
        throw new AccessDeniedException(target.toString());
      }
      return target;
    } catch (IOException e) {
      throw unwritable(out, e);
    }
  }

  /** Does the same for a tensor whose entries, of at least so many bytes, overfill the disk. */
  public static void checkRoom(Path out, long[] dims, int bytesOfEntry) {
    File folder = Objects.requireNonNull(checkTarget(out).getParent()).toFile();
    double bytes = (double) Dims.size(dims) * bytesOfEntry;
    // Some network and virtual file systems report no size at all.
    if (folder.getTotalSpace() > 0 && bytes > (double) folder.getUsableSpace()) {
      throw new BadInputException(
          "The %s tensor would take at least %s in %s, but its disk has %s free: write a part, as"
              + " with --slice (in Java, FitPart), or choose another place.",
          Text.dims(dims), Text.bytes(bytes), out, Text.bytes((double) folder.getUsableSpace()));
    }
  }

  /** Writes beside the target, forces the bytes to the disk, and only then renames. */
  public static void write(Path out, Content content) {
    Path target = checkTarget(out);
    try {
      String unique = new SplittableRandom().nextLong() + "-" + ProcessHandle.current().pid();
      Path part = Files.createFile(target.resolveSibling(".coreshape" + unique + ".part"));
      part.toFile().deleteOnExit(); // For Ctrl-C, which runs no finally block.
      try {
        keepPermissions(target, part);
        try (OutputStream stream = new BufferedOutputStream(Files.newOutputStream(part), 1 << 16)) {
          content.writeTo(stream);
        }
        try (FileChannel channel = FileChannel.open(part, StandardOpenOption.WRITE)) {
          channel.force(true);
        }
        Files.move(part, target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(part);
      }
    } catch (IOException | UncheckedIOException e) {
      throw unwritable(out, e);
    }
  }

  private static void keepPermissions(Path earlier, Path part) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(part, PosixFileAttributeView.class);
    if (view != null && Files.exists(earlier)) {
      var permissions = Files.getPosixFilePermissions(earlier);
      if (!permissions.equals(view.readAttributes().permissions())) {
        view.setPermissions(permissions);
      }
    }
  }

  private static BadInputException unwritable(Path out, Exception e) {
    Progress.check();
    return new BadInputException(
            "%s cannot be written (%s), and any earlier file is unchanged: make room or choose"
                + " another place.",
            out, Messages.reason(e))
        .causedBy(e);
  }
}
