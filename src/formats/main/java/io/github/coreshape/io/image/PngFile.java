package io.github.coreshape.io.image;

import io.github.coreshape.io.file.Flaw;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * A PNG, which may be animated. ImageIO knows only of still ones, so each frame is handed to it as
 * a file of its own and then drawn on the frames before it.
 */
final class PngFile implements ImageFile {
  private static final int SIGNATURE = 8;
  private static final int PALETTE = 3;
  private static final int CLEAR_AFTER = 1;
  private static final int RESTORE_AFTER = 2;

  /** Where a frame lies, what becomes of it afterwards, and how it is drawn. */
  private record Frame(
      int width, int height, int x, int y, int after, boolean blends, ByteArrayOutputStream data) {}

  private final byte[] bytes;

  /** The chunks that all frames share, by their types, which sort as they must stand. */
  private final Map<String, byte[]> shared = new TreeMap<>();

  private final List<Frame> frames = new ArrayList<>();
  private final PixelFormat format;
  private ByteBuffer header = ByteBuffer.allocate(0);

  /** What the next frame is drawn on. */
  private double[][] canvas = {};

  PngFile(byte[] bytes, Consumer<String> notes) throws IOException {
    this.bytes = bytes;
    readChunks();
    if (header.get(9) != PALETTE) {
      shared.remove("PLTE");
      if (frames.stream().noneMatch(Frame::blends) && shared.remove("tRNS") != null) {
        notes.accept("marks one colour as transparent, which was read as any other.");
      }
    }
    format = still(frames.get(0)).header().pages().get(0);
  }

  private void readChunks() {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int announced = -1;
    int controls = 0;
    for (int at = SIGNATURE, length; ; at += length + 12) {
      length = at + 12 <= bytes.length ? in.getInt(at) : -1;
      Flaw.unless(length >= 0 && length <= bytes.length - at - 12, "it is truncated");
      String type = new String(bytes, at + 4, 4, StandardCharsets.ISO_8859_1);
      if (type.equals("IEND")) {
        break;
      } else if (!type.matches("IHDR|PLTE|tRNS|IDAT|acTL|fcTL|fdAT")) {
        continue;
      }
      byte[] data = Arrays.copyOfRange(bytes, at + 8, at + 8 + length);
      Flaw.unless(checksum(type, data) == in.getInt(at + 8 + length), "a checksum is wrong");
      switch (type) {
        case "IHDR" -> header = ByteBuffer.wrap(data);
        case "PLTE", "tRNS" -> shared.put(type, data);
        case "acTL" -> announced = in.getInt(at + 8);
        case "fcTL" -> {
          addFrame(ByteBuffer.wrap(data));
          controls++;
        }
        default -> {
          if (frames.isEmpty()) { // Without a control chunk it is whole, and is cleared afterwards.
            addFrame(ByteBuffer.allocate(26).put(4, header, 0, 8).put(24, (byte) CLEAR_AFTER));
          }
          int number = type.equals("fdAT") ? Integer.BYTES : 0;
          frames.get(frames.size() - 1).data.write(data, number, length - number);
        }
      }
    }
    Flaw.unless(!frames.isEmpty() && (announced < 0 || announced == controls), "it lacks a frame");
  }

  private void addFrame(ByteBuffer control) {
    int width = control.getInt(4);
    int height = control.getInt(8);
    int x = control.getInt(12);
    int y = control.getInt(16);
    long margins =
        x | y | (header.getInt(0) - (long) x - width) | (header.getInt(4) - (long) y - height);
    Flaw.unless(
        (margins | width | height) >= 0 && (margins == 0 || !frames.isEmpty()),
        "a frame does not fit the picture");
    boolean blends = control.get(25) == 1 && !frames.isEmpty();
    frames.add(
        new Frame(width, height, x, y, control.get(24), blends, new ByteArrayOutputStream()));
  }

  private static int checksum(String type, byte[] data) {
    CRC32 crc = new CRC32();
    crc.update(type.getBytes(StandardCharsets.ISO_8859_1));
    crc.update(data);
    return (int) crc.getValue();
  }

  private DecodedImage still(Frame frame) throws IOException {
    Map<String, byte[]> chunks = new LinkedHashMap<>();
    chunks.put(
        "IHDR",
        ByteBuffer.wrap(header.array().clone()).putInt(frame.width).putInt(frame.height).array());
    chunks.putAll(shared);
    chunks.put("IDAT", frame.data.toByteArray());
    chunks.put("IEND", new byte[0]);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(file);
    out.write(bytes, 0, SIGNATURE);
    for (Map.Entry<String, byte[]> chunk : chunks.entrySet()) {
      out.writeInt(chunk.getValue().length);
      out.writeBytes(chunk.getKey());
      out.write(chunk.getValue());
      out.writeInt(checksum(chunk.getKey(), chunk.getValue()));
    }
    return new DecodedImage(file.toByteArray(), 0);
  }

  @Override
  public Header header() {
    return new Header(format, frames.size());
  }

  @Override
  public PixelRows rows(int page) throws IOException {
    Frame frame = frames.get(page);
    PixelRows drawn = still(frame).rows(0);
    if (frames.size() == 1) {
      return drawn;
    } else if (page == 0) {
      canvas = Stream.generate(format::newRow).limit(format.height()).toArray(double[][]::new);
    }
    double[][] shown = Arrays.stream(canvas).map(double[]::clone).toArray(double[][]::new);
    int from = frame.x * format.channels();
    int length = frame.width * format.channels();
    for (int y = frame.y; y < frame.y + frame.height; y++) {
      double[] row = drawn.next();
      if (frame.blends && format.alpha()) {
        blend(row, canvas[y], from);
      }
      System.arraycopy(row, 0, shown[y], from, length);
      if (frame.after != RESTORE_AFTER) {
        System.arraycopy(
            frame.after == CLEAR_AFTER ? new double[length] : row, 0, canvas[y], from, length);
      }
    }
    return Arrays.asList(shown).iterator()::next;
  }

  /** Lets what lies under a row show through it, by the "over" operator. */
  private void blend(double[] over, double[] under, int start) {
    for (int at = 0; at < over.length; at += format.channels()) {
      int alpha = at + format.colours();
      double top = over[alpha] / format.opaque();
      double rest = (1 - top) * under[start + alpha] / format.opaque();
      for (int colour = at; colour < alpha; colour++) {
        double old = under[start + colour];
        over[colour] = top == 0 ? old : Math.rint((top * over[colour] + rest * old) / (top + rest));
      }
      over[alpha] = Math.rint((top + rest) * format.opaque());
    }
  }
}
