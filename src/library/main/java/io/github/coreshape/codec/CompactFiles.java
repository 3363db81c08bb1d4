package io.github.coreshape.codec;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.result.Result;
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

  /** Reads a file that starts with {@link #MAGIC}. */
  public static Result read(Source source) throws IOException {
    PartHeader.requireHeap((double) source.size(), "Reading " + source);
    byte[] file = new byte[(int) Math.min(source.size(), Integer.MAX_VALUE - 8)];
    try (InputStream in = source.open()) {
      in.readNBytes(file, 0, file.length);
    }
    return decode(file);
  }

  /** Returns the fit in a file's bytes, or throws a {@link Flaw}. */
  public static Result decode(byte[] file) {
    ByteBuffer in = ByteBuffer.wrap(file).position(MAGIC.length());
    int end = file.length - Integer.BYTES;
    Flaw.unless(
        end > MAGIC.length() && in.getInt(end) == checksum(file, end),
        "its checksum does not match, so it is truncated, too long or altered");
    int version = in.get() & 0xFF;
    if (version > VERSION) {
      throw Flaw.unsupported("format version " + version, "update coreshape");
    }
    Flaw.unless(version > 0, "its version is 0");
    ByteBuffer body = FileFields.counted(in);
    Flaw.unless(in.remaining() == Integer.BYTES, "its length is wrong");
    return FileBody.read(body, version, file);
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
