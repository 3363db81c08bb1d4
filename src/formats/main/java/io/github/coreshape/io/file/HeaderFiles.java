package io.github.coreshape.io.file;

import io.github.coreshape.base.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Finds the other file of a pair: ENVI and some NIfTI images keep their header in an .hdr file. */
public final class HeaderFiles {
  /** What the data of {@code scene.hdr} may be called, after {@code scene}. */
  public static final List<String> ENDINGS =
      List.of(
          "", ".img", ".dat", ".raw", ".bin", ".bsq", ".bil", ".bip", ".envi", ".hyspex", ".sli");

  private HeaderFiles() {}

  /** Returns the headers that may belong to a file, the one with its whole name first. */
  public static List<Path> headers(Path data) throws IOException {
    String name = name(data);
    String stem = stem(data);
    List<Path> found = new ArrayList<>(existing(data, name, List.of(".hdr")));
    if (!stem.equals(name)
        && ENDINGS.contains(name.substring(stem.length()).toLowerCase(Locale.ROOT))) {
      found.addAll(existing(data, stem, List.of(".hdr")));
    }
    return found;
  }

  /** Returns the one file beside a header that has its name and one of the endings. */
  public static Path data(Path header, List<String> endings) throws IOException {
    List<Path> found = existing(header, stem(header), endings);
    found.remove(header);
    if (found.size() != 1) {
      List<String> names = found.stream().map(file -> String.valueOf(file.getFileName())).toList();
      throw new BadInputException(
          "%s is only a header: name the file beside it that has its data, such as %s.",
          header, Messages.quoteAll(found.isEmpty() ? List.of(stem(header) + ".img") : names));
    }
    return found.get(0);
  }

  private static String stem(Path file) {
    return name(file).replaceFirst("\\.[^.]*$", "");
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName()).replaceFirst("(?i)\\.gz$", "");
  }

  /** Returns the files with a stem and one of the endings, in either case, and packed or not. */
  private static List<Path> existing(Path beside, String stem, List<String> endings)
      throws IOException {
    List<Path> found = new ArrayList<>();
    for (String ending : endings) {
      for (String form : List.of(ending, ending.toUpperCase(Locale.ROOT), ending + ".gz")) {
        Path file = beside.resolveSibling(stem + form);
        // Where case does not matter, two forms find one file.
        if (Files.isRegularFile(file)
            && (found.isEmpty() || !Files.isSameFile(file, found.get(found.size() - 1)))) {
          found.add(file);
        }
      }
    }
    return found;
  }
}
