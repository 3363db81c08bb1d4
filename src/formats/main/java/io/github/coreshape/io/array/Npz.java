package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.tensor.Tensor;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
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
import org.apache.commons.io.input.ProxyInputStream;

/** NumPy's zip file of named arrays. */
public final class Npz implements Closeable {

  /** The array that describes a file of many fits. */
  public static final String MANY_META = "many_fits_meta";

  private static final String SUFFIX = ".npy";

  private final Path path;
  private final ZipFile zip;
  private final Map<String, ZipEntry> entries = new LinkedHashMap<>();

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

  public static boolean recognizes(Source source) {
    return source.start().matches("(?s)PK(\3\4|\5\6).*");
  }

  /** Lists the arrays, which can be read until this is closed. */
  public List<Variable> variables(ReadOptions options) throws IOException {
    Set<String> names = names();
    if (names.isEmpty()) {
      throw zip.stream().anyMatch(entry -> entry.getName().endsWith("/data.pkl"))
          ? Flaw.pickle()
          : new BadInputException(
              "%s is a zip file with no NumPy array: unpack it, or save a spreadsheet as CSV.",
              path);
    }
    boolean fit =
        names.contains("meta")
            && names.stream().anyMatch(name -> name.matches("core|core_0|node_0|factor_0"));
    if (options.variable() == null && (fit || holdsManyFits())) {
      throw new BadInputException(
          "%s is a saved fit: rebuild what it holds with restore (in Java, %s), or pick one of %s, as in --variable %s.",
          path,
          fit ? "FitFiles.read" : "Fits.restore",
          Messages.quoteAll(List.copyOf(names)),
          Text.quote(names.iterator().next()));
    }
    List<Variable> variables = new ArrayList<>();
    for (String name : names) {
      NpyHeader header = header(name);
      Role role = header.code().matches("[bc].*") ? Role.NOT_REAL : Role.DATA;
      role = header.code().matches("[biufc]\\d+") ? role : Role.OTHER;
      variables.add(new Variable(name, header.dims(), role, () -> tensor(name)));
    }
    return variables;
  }

  /** Tells whether this file is from {@code fit-all}. */
  public boolean holdsManyFits() {
    return entries.containsKey(MANY_META);
  }

  /**
   * Copies an array's .npy file from a byte on, whatever it holds, and returns the count of bytes.
   */
  public long copy(String name, long start, OutputStream out) throws IOException {
    try (InputStream in = open(name)) {
      in.skipNBytes(start);
      return in.transferTo(out);
    }
  }

  public Set<String> names() {
    return entries.keySet();
  }

  public Tensor tensor(String name) throws IOException {
    try (InputStream in = open(name)) {
      return Npy.read(NpyHeader.read(in), in);
    }
  }

  /** Reads an array of bytes as UTF-8. */
  public String text(String name, int mostLength) throws IOException {
    try (InputStream in = open(name)) {
      boolean isBytes = NpyHeader.read(in).code().equals("u1");
      String text = new String(in.readNBytes(mostLength), StandardCharsets.UTF_8);
      Flaw.unless(isBytes && in.read() < 0, "its description is no text, or is too long");
      return text;
    }
  }

  /** Returns what writes a text as an .npy array of UTF-8 bytes. */
  public static AtomicFiles.Content ofText(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    return Npy.of(StoredType.U8, new long[] {bytes.length}, out -> out.write(bytes));
  }

  /** Writes arrays, each given by what writes it as an .npy file and leaves the stream open. */
  public static void write(OutputStream out, Map<String, AtomicFiles.Content> arrays)
      throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(out)) {
      zip.setLevel(Deflater.NO_COMPRESSION); // Cores and factors look random, and do not pack.
      for (Map.Entry<String, AtomicFiles.Content> array : arrays.entrySet()) {
        ZipEntry entry = new ZipEntry(array.getKey() + SUFFIX);
        entry.setTimeLocal(LocalDateTime.of(1980, 1, 2, 0, 0)); // The same arrays, the same bytes.
        zip.putNextEntry(entry);
        array.getValue().writeTo(zip);
      }
    }
  }

  public NpyHeader header(String name) throws IOException {
    try (InputStream in = open(name)) {
      return NpyHeader.read(in);
    }
  }

  /** Opens an array. The stream checks the checksum at its end, which {@link ZipFile} does not. */
  private InputStream open(String name) throws IOException {
    ZipEntry entry = entries.get(name);
    if (entry == null) {
      throw new ZipException("it lacks the array " + Text.quote(name));
    }
    CRC32 checksum = new CRC32();
    return new ProxyInputStream(new CheckedInputStream(zip.getInputStream(entry), checksum)) {
      @Override
      protected void afterRead(int count) throws ZipException {
        if (count < 0 && checksum.getValue() != entry.getCrc()) {
          throw new ZipException("the checksum of " + Text.quote(name) + " is wrong");
        }
      }
    };
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
