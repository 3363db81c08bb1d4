package io.github.coreshape.io.file;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.zip.ZipException;
import org.apache.commons.lang3.StringUtils;

/** The pieces from which refusals are made. What comes from a file stays short and on one line. */
public final class Messages {

  private static final int MOST_ITEMS = 20;

  private Messages() {}

  /** Work on a file. */
  public interface Reading<T> {
    T run() throws IOException;
  }

  /** Runs a reader, and turns a failure of the file or the disk into the one input exception. */
  public static <T> T reading(Object file, Reading<T> reader) {
    try {
      try {
        return reader.run();
      } catch (UncheckedIOException e) {
        throw e.getCause();
      }
    } catch (Flaw e) {
      throw e.refusal(file);
    } catch (NoSuchFileException e) {
      Path absent = Path.of(e.getFile()).toAbsolutePath();
      throw new BadInputException(
              "There is no file %s in the folder %s: check its name and its place.",
              String.valueOf(absent.getFileName()), String.valueOf(absent.getParent()))
          .causedBy(e);
    } catch (EOFException | ZipException e) {
      throw new BadInputException(
              "%s is truncated or damaged (%s): copy or save it again.", file, reason(e))
          .causedBy(e);
    } catch (IOException e) {
      Progress.check();
      throw new BadInputException("%s cannot be read (%s): check the file.", file, reason(e))
          .causedBy(e);
    } catch (OutOfMemoryError e) {
      throw new BadInputException(
              "%s needs more than the %s of Java heap: allow more with -Xmx, or save it as .npy.",
              file, Text.bytes((double) Runtime.getRuntime().maxMemory()))
          .causedBy(e);
    }
  }

  /** Runs a format's library, which may answer a damaged file with any exception at all. */
  public static <T> T decoding(Path file, String format, Reading<T> library) {
    try {
      return library.run();
    } catch (Flaw e) {
      throw e.refusal(file);
    } catch (BadInputException | CancellationException e) {
      throw e;
    } catch (IOException | RuntimeException | StackOverflowError | AssertionError e) {
      Progress.check();
      throw new BadInputException(
              "%s is truncated, damaged or a kind of %s that cannot be read (%s): save it again.",
              file, format, reason(e))
          .causedBy(e);
    }
  }

  /** Does the same for a parser, which may trip over a size that cannot be true. */
  public static <T> T parsing(Object file, Reading<T> parser) {
    try {
      return reading(file, parser);
    } catch (BufferUnderflowException | IndexOutOfBoundsException | ArithmeticException e) {
      throw Flaw.damage("a size or a position in it is impossible").refusal(file);
    }
  }

  /** Says in a few words why something failed. */
  static String reason(Throwable failure) {
    if (failure.getCause() != null) {
      return reason(failure.getCause());
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason = failure instanceof FileSystemException e ? e.getReason() : failure.getMessage();
    return reason == null
        ? failure.getClass().getSimpleName()
        : Text.printable(StringUtils.abbreviate(reason, 160));
  }

  /** Joins the first few items, and counts the rest. */
  public static String list(List<String> items) {
    String first = items.stream().limit(MOST_ITEMS).collect(Collectors.joining(", "));
    return items.size() > MOST_ITEMS
        ? first + " and " + Text.count(items.size() - MOST_ITEMS) + " more"
        : first;
  }

  public static String quoteAll(List<String> items) {
    return list(items.stream().map(Text::quote).toList());
  }
}
