package io.github.coreshape.io.file;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A file that is about to be read, seen through gzip if it is packed.
 *
 * @param size the length on disk
 * @param start the first unpacked bytes, a character each, by which formats are known
 */
public record Source(Path path, long size, boolean gzipped, String start) {

  private static final int BUFFER = 1 << 16;
  private static final int START_BYTES = 4096;

  public static Source of(Path path) throws IOException {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new BadInputException(
          "%s is a folder, a pipe or a device: give the path of an ordinary file.", path);
    }
    Source source = peek(path, false);
    if (source.start.startsWith("\u001f\u008b")) {
      source = peek(path, true);
    }
    if (source.start.isEmpty()) {
      throw new BadInputException("%s is empty: copy or save it again.", path);
    }
    return source;
  }

  private static Source peek(Path path, boolean gzipped) throws IOException {
    try (InputStream in = new Source(path, 0, gzipped, "").open()) {
      String start = new String(in.readNBytes(START_BYTES), StandardCharsets.ISO_8859_1);
      return new Source(path, Files.size(path), gzipped, start);
    }
  }

  public InputStream open() throws IOException {
    // The check lets an interrupt stop a library's long read too.
    InputStream in =
        BoundedInputStream.builder().setPath(path).setAfterRead(count -> Progress.check()).get();
    try {
      return new BufferedInputStream(gzipped ? new GZIPInputStream(in, BUFFER) : in, BUFFER);
    } catch (IOException | CancellationException e) {
      in.close();
      throw e;
    }
  }

  /** Tells whether the name ends in one of these extensions, with or without .gz after it. */
  public boolean isNamed(String... extensions) {
    String name = path.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    return Arrays.stream(extensions).anyMatch(extension -> name.endsWith("." + extension));
  }

  @Override
  public String toString() {
    return path.toString();
  }

  /**
   * Opens the file as text: in the encoding of its byte-order mark, else the given one, else UTF-8.
   */
  public BufferedReader text(@Nullable Charset encoding) throws IOException {
    BOMInputStream in =
        BOMInputStream.builder()
            .setInputStream(open())
            .setByteOrderMarks(
                ByteOrderMark.UTF_8,
                ByteOrderMark.UTF_16LE,
                ByteOrderMark.UTF_16BE,
                ByteOrderMark.UTF_32LE,
                ByteOrderMark.UTF_32BE)
            .get();
    Charset charset = in.hasBOM() ? Charset.forName(in.getBOMCharsetName()) : encoding;
    return new BufferedReader(
        new InputStreamReader(in, charset == null ? StandardCharsets.UTF_8 : charset), BUFFER);
  }

  /** Returns the first characters, by which formats of text are known. */
  public String startOfText(@Nullable Charset encoding) throws IOException {
    try (BufferedReader in = text(encoding)) {
      char[] first = new char[START_BYTES];
      return new String(first, 0, Math.max(0, in.read(first)));
    }
  }

  /** Reads some bytes of an open file. Several threads may do so at once. */
  public static ByteBuffer piece(FileChannel channel, long at, long length) throws IOException {
    Progress.check();
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(length));
    while (bytes.hasRemaining()) {
      if (channel.read(bytes, at + bytes.position()) < 0) {
        throw new EOFException();
      }
    }
    return bytes.flip();
  }
}
