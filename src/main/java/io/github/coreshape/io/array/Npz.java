package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Hints;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** NumPy's zip file of named arrays. */
@Internal
public final class Npz implements Closeable {
  public static final String MAGIC = "PK";

  private static final String SUFFIX = ".npy";

  private final Path path;
  private final ZipFile zip;
  private final Map<String, ZipEntry> entries = new LinkedHashMap<>();

  private interface Body<T> {
    T read(NpyHeader header, InputStream in, String name, long mostBytes) throws IOException;
  }

  public Npz(Path path) throws IOException {
    this.path = path;
    zip = Messages.decoding(path, ".npz", () -> new ZipFile(path.toFile()));
    for (ZipEntry entry : Messages.decoding(path, ".npz", () -> zip.stream().toList())) {
      String name = entry.getName();
      if (name.endsWith(SUFFIX) && !name.startsWith("__MACOSX/")) {
        entries.put(name.substring(0, name.length() - SUFFIX.length()), entry);
      }
    }
  }

  public static Tensor read(Path path, Hints options) throws IOException {
    try (Npz npz = new Npz(path)) {
      Set<String> names = npz.names();
      if (names.isEmpty()) {
        throw new BadInputException(
            "%s is a zip file with no NumPy array: unpack it, or save a spreadsheet as CSV.", path);
      }
      if (options.variable == null
          && names.contains("meta")
          && names.stream().anyMatch(name -> name.matches("core|core_0|node_0"))) {
        throw new BadInputException(
            "%s is a saved fit: rebuild its tensor with restore (in Java, FitFiles.read), or pick"
                + " one of %s with --variable.",
            path, Messages.quoteAll(List.copyOf(names)));
      }
      List<Variable> variables = new ArrayList<>();
      for (String name : names) {
        NpyHeader header = npz.header(name);
        variables.add(
            new Variable(
                name,
                header.dims(),
                header.isNumeric() ? Variable.Role.DATA : Variable.Role.OTHER,
                () -> npz.tensor(name)));
      }
      return Variable.read(path, variables, options);
    }
  }

  public Set<String> names() {
    return entries.keySet();
  }

  public Tensor tensor(String name) throws IOException {
    return whole(name, Npy::read);
  }

  /** Reads an array of bytes as UTF-8. */
  public String text(String name, int mostLength) throws IOException {
    return whole(
        name,
        (header, in, array, mostBytes) -> {
          if (!header.code().equals("u1") || Dims.size(header.dims()) > mostLength) {
            throw new BadInputException(
                "%s is no text of up to %s bytes: save the file again.",
                array, Text.count(mostLength));
          }
          return new String(in.readNBytes((int) Dims.size(header.dims())), StandardCharsets.UTF_8);
        });
  }

  /** Writes tensors, and one text as an array of UTF-8 bytes. */
  public static void write(
      OutputStream out, Map<String, Tensor> tensors, String textName, String text)
      throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(out)) {
      zip.setLevel(Deflater.NO_COMPRESSION); // Cores and factors look random, and do not pack.
      for (Map.Entry<String, Tensor> named : tensors.entrySet()) {
        zip.putNextEntry(entry(named.getKey()));
        Tensor array = named.getValue();
        Npy.write(zip, array.type(), array.dims(), array::forEachRun);
      }
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      zip.putNextEntry(entry(textName));
      zip.write(NpyHeader.of("|u1", bytes.length));
      zip.write(bytes);
    }
  }

  /** Returns an entry with a fixed date, so that the same arrays give the same bytes. */
  private static ZipEntry entry(String name) {
    ZipEntry entry = new ZipEntry(name + SUFFIX);
    entry.setTimeLocal(LocalDateTime.of(1980, 1, 2, 0, 0));
    return entry;
  }

  private NpyHeader header(String name) throws IOException {
    try (InputStream in = zip.getInputStream(find(name))) {
      return NpyHeader.read(in, describe(name));
    }
  }

  /** Reads one array, and checks its checksum, which {@link ZipFile} does not. */
  private <T> T whole(String name, Body<T> body) throws IOException {
    ZipEntry entry = find(name);
    int ratio = entry.getMethod() == ZipEntry.STORED ? 1 : Source.MOST_RATIO;
    long mostBytes = Math.min(entry.getSize(), ratio * Files.size(path));
    try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
      T result = body.read(NpyHeader.read(in, describe(name)), in, describe(name), mostBytes);
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new ZipException("the checksum of " + Messages.quote(name) + " is wrong");
      }
      return result;
    }
  }

  private ZipEntry find(String name) throws ZipException {
    ZipEntry entry = entries.get(name);
    if (entry == null) {
      throw new ZipException("it lacks the array " + Messages.quote(name));
    }
    return entry;
  }

  private String describe(String name) {
    return "The array " + Messages.quote(name) + " in " + path;
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
