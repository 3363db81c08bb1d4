package io.github.coreshape.cli.setup;

import io.github.coreshape.base.BadInputException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.apache.commons.io.FileUtils;

/** What {@link Files} lacks. */
final class Folders {
  private Folders() {}

  /**
   * A hard link takes no room and outlives the original, but cannot lead to another disk. Windows
   * gets a copy, since a link cannot be deleted there while the original is open, as our jars are.
   */
  static void linkOrCopy(Path file, Path copy) throws IOException {
    try {
      if (!System.getProperty("os.name").startsWith("Windows")) {
        Files.createLink(copy, file.toRealPath());
        return;
      }
    } catch (FileSystemException | UnsupportedOperationException noLink) {
      // The copy serves as well.
    }
    Files.copy(file, copy, StandardCopyOption.COPY_ATTRIBUTES);
  }

  /** Windows refuses to move a folder whose files are open, which leaves the old one whole. */
  static void replace(Path folder, Path next) throws IOException {
    Path old = folder.resolveSibling(folder.getFileName() + ".old");
    FileUtils.deleteDirectory(old.toFile());
    if (Files.exists(folder)) {
      try {
        Files.move(folder, old);
      } catch (FileSystemException e) {
        throw new BadInputException("%s is in use; shut its kernels down and try again.", folder)
            .causedBy(e);
      }
    }
    Files.move(next, folder);
    FileUtils.deleteDirectory(old.toFile());
  }
}
