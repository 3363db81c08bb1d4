package io.github.coreshape.io.saved.compact;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.tensor.Treated;
import io.github.coreshape.tensor.Treatment;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Solver;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.CRC32;

/** Writes and reads .csz files: a magic number, a version, a length, a body and a checksum. */
@Internal
public final class CompactFiles {
  /** The first bytes of a file, a character each. */
  public static final String MAGIC = "\u0089CSZ";

  /** The ending of a file's name. */
  public static final String ENDING = ".csz";

  private static final int VERSION = 1;
  private static final int ZERO_FILLED = 1;
  private static final int TWO_ERRORS = 2;

  /** The magic number, the version and the longest length field. */
  private static final int LONGEST_START = MAGIC.length() + 1 + 5;

  private CompactFiles() {}

  /** Tells whether a file's name asks for this format. */
  public static boolean isNamed(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(ENDING);
  }

  /** Writes a compact fit. If that fails, an earlier file of this name stays whole. */
  public static void write(Fit fit, Path file) {
    byte[] bytes =
        fit.compactFile()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "%s can hold only a compact fit, and this one holds doubles: save it as"
                            + " .npz, or fit with fitCompact or a ByteBudget.",
                        file));
    AtomicFiles.write(file, out -> out.write(bytes));
  }

  /** Reads a file that starts with {@link #MAGIC}. */
  public static Fit read(Source source) throws IOException {
    try {
      if (source.gzipped()) {
        throw new BadInputException("%s is a compact fit inside gzip: unpack it first.", source);
      }
      checkLength(source);
      PartHeader.requireHeap((double) source.size(), "Reading " + source);
      byte[] file = new byte[(int) source.size()];
      try (InputStream in = source.open()) {
        in.readNBytes(file, 0, file.length);
      }
      int end = file.length - Integer.BYTES;
      if (ByteBuffer.wrap(file).getInt(end) != checksum(file, end)) {
        throw new BadInputException(
            "%s was altered, since its checksum does not match: copy or save it again.", source);
      }
      int version = file[MAGIC.length()] & 0xFF;
      FileFields.check(version > 0, "its version is 0");
      if (version > VERSION) {
        throw new BadInputException(
            "%s is a compact fit in format version %d, and this release reads up to version %d: update coreshape.",
            source, version, VERSION);
      }
      return decode(file);
    } catch (FileFields.Malformed e) {
      throw new BadInputException(
              "%s is no valid compact fit, since %s: save it again.",
              source, String.valueOf(e.getMessage()))
          .causedBy(e);
    }
  }

  /** Every version has its length and its checksum where this one has. */
  private static void checkLength(Source source) {
    ByteBuffer start = ByteBuffer.wrap(source.start().getBytes(StandardCharsets.ISO_8859_1));
    if (source.size() < LONGEST_START) {
      throw new BadInputException("%s is truncated: copy or save it again.", source);
    }
    start.position(MAGIC.length() + 1);
    long length = FileFields.number(start, 0, Integer.MAX_VALUE - 32, "its length");
    length += start.position() + Integer.BYTES;
    if (length != source.size()) {
      throw new BadInputException(
          "%s is %s or was altered, since it has %s bytes and says %s: copy or save it again.",
          source,
          length > source.size() ? "truncated" : "too long",
          Text.count(source.size()),
          Text.count(length));
    }
  }

  private static int checksum(byte[] bytes, int count) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, count);
    return (int) crc.getValue();
  }

  /** Returns a file of an envelope's bytes and its errors: the RRE, and any in original units. */
  static byte[] seal(byte[] envelope, boolean zeroFilled, double... errors) {
    FileFields body = new FileFields();
    body.number((zeroFilled ? ZERO_FILLED : 0) | (errors.length > 1 ? TWO_ERRORS : 0));
    for (double error : errors) {
      body.real(error, Double.BYTES);
    }
    byte[] file =
        new FileFields()
            .bytes(MAGIC.getBytes(StandardCharsets.ISO_8859_1))
            .number(VERSION)
            .counted(body.bytes(envelope).toArray())
            .bytes(new byte[Integer.BYTES])
            .toArray();
    int end = file.length - Integer.BYTES;
    return ByteBuffer.wrap(file).putInt(end, checksum(file, end)).array();
  }

  private static Fit decode(byte[] file) {
    ByteBuffer body = FileFields.counted(ByteBuffer.wrap(file).position(MAGIC.length() + 1));
    int flags = FileFields.number(body, 0, ZERO_FILLED | TWO_ERRORS, "its field of flags");
    double rre = FileFields.real(body, Double.BYTES, "its error");
    double original =
        (flags & TWO_ERRORS) == 0 ? rre : FileFields.real(body, Double.BYTES, "its error");
    Fit fit = describe(new Envelope(body), rre, original).withCompactFile(file);
    return (flags & ZERO_FILLED) == 0 ? fit : fit.withScope(scope -> scope.treated("zero-filled"));
  }

  /** Returns the fit of a decoded envelope. */
  static Fit describe(Envelope envelope, double rre, double original) {
    Fit fit =
        Fit.of(envelope.decomposition, Fit.TUCKER, Solver.AUTO.toString(), rre)
            .withDecomposition(envelope.decomposition, original)
            .withLabels(envelope.labels);
    Treatment treatment = Treated.treatmentOf(envelope.decomposition);
    return treatment.isEmpty() ? fit : fit.withScope(scope -> scope.treated(treatment.adjective()));
  }
}
