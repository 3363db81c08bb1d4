package io.github.coreshape.io.image;

import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32;

/**
 * A PNG, which may be animated. ImageIO knows only of still ones, so each frame is handed to it as
 * a file of its own and then drawn on the frames before it.
 */
final class PngFile implements ImageFile {
  private static final int SIGNATURE = 8;
  private static final int HEADER = 13;
  private static final int PALETTE = 3;
  private static final int CLEAR_AFTER = 1;
  private static final int RESTORE_AFTER = 2;

  /** Where a frame lies, how it is drawn and what becomes of it afterwards. */
  private record Frame(
      int width, int height, int x, int y, int after, boolean blends, ByteArrayOutputStream data) {}

  private final Path path;
  private final byte[] bytes;
  private final List<Frame> frames = new ArrayList<>();
  private byte[] header = {};
  private byte[] palette = {};
  private byte[] transparency = {};
  private byte[][] canvas = {};
  private byte[][] beneath = {};
  private final PixelFormat format;

  PngFile(Path path, byte[] bytes, Consumer<String> notes) throws IOException {
    this.path = path;
    this.bytes = bytes;
    readChunks();
    if (transparency.length > 0
        && header[9] != PALETTE
        && frames.stream().noneMatch(Frame::blends)) {
      notes.accept("marks one colour as transparent, which was read as any other.");
      transparency = new byte[0];
    }
    format = still(frames.get(0)).formats().get(0);
  }

  private void readChunks() {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int announced = -1;
    int controls = 0;
    for (int at = SIGNATURE, length; ; at += length + 12) {
      length = at + 12 <= bytes.length ? in.getInt(at) : -1;
      if (length < 0 || length > bytes.length - at - 12) {
        throw Messages.damaged(path, "it is truncated");
      }
      String type = new String(bytes, at + 4, 4, StandardCharsets.ISO_8859_1);
      ByteBuffer data = in.slice(at + 8, length);
      if (type.equals("IEND")) {
        break;
      } else if (type.equals("CgBI")) {
        throw Messages.unsupported(path, "Apple's variant of PNG", "save it as a standard PNG");
      } else if (!type.matches("IHDR|PLTE|tRNS|IDAT|acTL|fcTL|fdAT")) {
        continue;
      } else if (checksum(bytes, at + 4, length + 4) != in.getInt(at + 8 + length)) {
        throw Messages.damaged(path, "a checksum is wrong");
      }
      switch (type) {
        case "IHDR" -> header = Arrays.copyOfRange(bytes, at + 8, at + 8 + HEADER);
        case "PLTE" -> palette = Arrays.copyOfRange(bytes, at + 8, at + 8 + length);
        case "tRNS" -> transparency = Arrays.copyOfRange(bytes, at + 8, at + 8 + length);
        case "acTL" -> announced = data.getInt(0);
        case "fcTL" -> {
          addFrame(
              data.getInt(4),
              data.getInt(8),
              data.getInt(12),
              data.getInt(16),
              data.get(24),
              data.get(25) == 1);
          controls++;
        }
        default -> {
          if (frames.isEmpty()) {
            ByteBuffer size = ByteBuffer.wrap(header);
            addFrame(size.getInt(0), size.getInt(4), 0, 0, CLEAR_AFTER, false);
          }
          int number = type.equals("fdAT") ? Integer.BYTES : 0;
          frames.get(frames.size() - 1).data().write(bytes, at + 8 + number, length - number);
        }
      }
    }
    if (frames.isEmpty() || (announced >= 0 && announced != controls)) {
      throw Messages.damaged(path, "it lacks a frame");
    }
  }

  private void addFrame(int width, int height, int x, int y, int after, boolean blends) {
    long right = ByteBuffer.wrap(header).getInt(0) - (long) x - width;
    long below = ByteBuffer.wrap(header).getInt(4) - (long) y - height;
    boolean whole = (x | y | right | below) == 0;
    if ((x | y | width | height | right | below) < 0 || (frames.isEmpty() && !whole)) {
      throw Messages.damaged(path, "a frame does not fit the picture");
    }
    frames.add(
        new Frame(
            width, height, x, y, after, blends && !frames.isEmpty(), new ByteArrayOutputStream()));
  }

  private static int checksum(byte[] bytes, int from, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, from, length);
    return (int) crc.getValue();
  }

  private DecodedImage still(Frame frame) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(bytes, 0, SIGNATURE);
    write(
        out,
        "IHDR",
        ByteBuffer.wrap(header.clone()).putInt(frame.width()).putInt(frame.height()).array());
    write(out, "PLTE", header[9] == PALETTE ? palette : new byte[0]);
    write(out, "tRNS", transparency);
    write(out, "IDAT", frame.data().toByteArray());
    write(out, "IEND", new byte[0]);
    return new DecodedImage(path, out.toByteArray(), 0);
  }

  private static void write(ByteArrayOutputStream out, String type, byte[] data) {
    if (data.length > 0 || type.startsWith("I")) {
      ByteBuffer chunk = ByteBuffer.allocate(data.length + 12).putInt(data.length);
      chunk.put(type.getBytes(StandardCharsets.ISO_8859_1)).put(data);
      out.writeBytes(chunk.putInt(checksum(chunk.array(), 4, data.length + 4)).array());
    }
  }

  @Override
  public List<PixelFormat> formats() {
    return Collections.nCopies(frames.size(), format);
  }

  @Override
  public List<Axis> axes() {
    return List.of(new Axis("frame", frames.size()));
  }

  @Override
  public PixelRows rows(int page) throws IOException {
    Frame frame = frames.get(page);
    PixelRows drawn = still(frame).rows(0);
    if (frames.size() == 1) {
      return drawn;
    } else if (page == 0) {
      canvas = new byte[format.height()][format.rowBytes()];
    } else {
      remove(frames.get(page - 1));
    }
    if (frame.after() == RESTORE_AFTER) {
      beneath = Arrays.stream(canvas).map(byte[]::clone).toArray(byte[][]::new);
    }
    for (int y = 0; y < frame.height(); y++) {
      ByteBuffer under = ByteBuffer.wrap(canvas[frame.y() + y]).position(frame.x() * pixelBytes());
      if (frame.blends() && format.alpha()) {
        blend(drawn.next(), under);
      } else {
        under.put(drawn.next());
      }
    }
    return Arrays.stream(canvas).map(ByteBuffer::wrap).iterator()::next;
  }

  private int pixelBytes() {
    return format.channels() * format.type().bytes();
  }

  private void remove(Frame shown) {
    if (shown.after() == RESTORE_AFTER) {
      canvas = beneath;
    }
    for (int y = 0; y < shown.height() && shown.after() == CLEAR_AFTER; y++) {
      int from = shown.x() * pixelBytes();
      Arrays.fill(canvas[shown.y() + y], from, from + shown.width() * pixelBytes(), (byte) 0);
    }
  }

  /** Draws a row over another by the "over" operator. */
  private void blend(ByteBuffer over, ByteBuffer under) {
    ElementType type = format.type();
    int alpha = format.colours() * type.bytes();
    for (int at = 0; at < over.limit(); at += pixelBytes()) {
      double top = type.get(over, at + alpha) / format.opaque();
      double rest = (1 - top) * type.get(under, under.position() + alpha) / format.opaque();
      for (int colour = at; colour < at + alpha; colour += type.bytes()) {
        double old = type.get(under, under.position());
        double mixed = top == 0 ? old : (top * type.get(over, colour) + rest * old) / (top + rest);
        Narrowing.encode(under, type, Math.rint(mixed));
      }
      Narrowing.encode(under, type, Math.rint((top + rest) * format.opaque()));
    }
  }
}
