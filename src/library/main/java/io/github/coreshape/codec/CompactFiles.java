package io.github.coreshape.codec;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.CRC32;

/** The frame of a .csz file: a magic number, a version, a length, a body and a checksum. */
public final class CompactFiles {
  /** The first bytes of a file, a character each. */
  public static final String MAGIC = "\u0089CSZ";

  private static final int VERSION = 2;

  private CompactFiles() {}

  /** Tells whether a file's name asks for a compact fit. */
  public static boolean isNamedSo(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".csz");
  }

  /** Reads a file of so many bytes that starts with {@link #MAGIC}. Refusals give its name. */
  public static Result read(InputStream in, long size, Object name) throws IOException {
    PartHeader.requireHeap((double) size, "Reading " + name);
    byte[] file = new byte[(int) Math.min(size, Integer.MAX_VALUE - 8)];
    in.readNBytes(file, 0, file.length);
    int end = file.length - Integer.BYTES;
    if (end <= MAGIC.length() || ByteBuffer.wrap(file).getInt(end) != checksum(file, end)) {
      throw new BadInputException(
          "%s is truncated, too long or altered, since its checksum does not match: copy or save it again.",
          name);
    }
    int version = file[MAGIC.length()] & 0xFF;
    if (version > VERSION) {
      throw new BadInputException(
          "%s is a compact fit in format version %d, and this release reads up to version %d: update coreshape.",
          name, version, VERSION);
    }
    try {
      FileFields.check(version > 0, "its version is 0");
      return decode(file);
    } catch (FileFields.Malformed e) {
      String cause = String.valueOf(e.getMessage());
      throw new BadInputException(
              "%s is no valid compact fit, since %s: save it again.", name, cause)
          .causedBy(e);
    }
  }

  /** Returns the fit in a file whose checksum and version are sound. */
  public static Result decode(byte[] file) {
    ByteBuffer in = ByteBuffer.wrap(file).position(MAGIC.length() + 1);
    ByteBuffer body = FileFields.counted(in);
    FileFields.check(in.remaining() == Integer.BYTES, "its length is wrong");
    Result fit = FileBody.read(body, file[MAGIC.length()]);
    return fit.with(Treated.withFile(fit.decomposition(), file));
  }

  private static int checksum(byte[] bytes, int count) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, count);
    return (int) crc.getValue();
  }

  /** Returns the file of a body. */
  static byte[] seal(byte[] body) {
    FileFields out = new FileFields().bytes(MAGIC.getBytes(StandardCharsets.ISO_8859_1));
    byte[] file = out.number(VERSION).counted(body).bytes(new byte[Integer.BYTES]).toArray();
    int end = file.length - Integer.BYTES;
    return ByteBuffer.wrap(file).putInt(end, checksum(file, end)).array();
  }

  /** Returns the bytes around a body of up to this length. */
  static int frameBytes(long length) {
    return MAGIC.length() + 1 + lengthField(length) + Integer.BYTES;
  }

  /** Returns the bytes of the field that says a length. */
  public static int lengthField(long length) {
    return new FileFields().number(length).toArray().length;
  }
}
