package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.file.AtomicFiles;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A file on the web, of known size and content, that is fetched when it is first needed. */
record Download(String address, int bytes, String sha256) {
  /** A server that is silent for this long is given up, so that a notebook does not hang. */
  private static final int PATIENCE_MILLISECONDS = 60_000;

  /** Returns the file, which is written whole and checked, or not at all. */
  @SuppressWarnings("try") // The progress line only has to exist.
  Path to(Path file) {
    if (Files.exists(file)) {
      return file;
    }
    try (Progress progress = Progress.of("Downloading " + file.getFileName(), 0)) {
      byte[] content = content();
      Files.createDirectories(file.toAbsolutePath().getParent());
      AtomicFiles.write(file, out -> out.write(content));
      return file;
    } catch (IOException | NoSuchAlgorithmException e) {
      throw new BadInputException(
              "%s cannot be downloaded (%s): check the network, or fetch it yourself and save it as"
                  + " %s.",
              address, e, file)
          .causedBy(e);
    }
  }

  private byte[] content() throws IOException, NoSuchAlgorithmException {
    URLConnection connection = URI.create(address).toURL().openConnection();
    connection.setConnectTimeout(PATIENCE_MILLISECONDS);
    connection.setReadTimeout(PATIENCE_MILLISECONDS);
    byte[] content = new byte[bytes];
    try (InputStream in = connection.getInputStream()) {
      in.readNBytes(content, 0, bytes);
    }
    byte[] digest = MessageDigest.getInstance("SHA-256").digest(content);
    if (!HexFormat.of().formatHex(digest).equals(sha256)) {
      throw new IOException("what came is not the expected file");
    }
    return content;
  }
}
