package io.github.coreshape.io.image;

import io.github.coreshape.io.file.Flaw;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * A PNG, which may be animated. ImageIO knows only of still ones, so each frame is handed to it as
 * a file of its own and then drawn on the frames before it.
 */
final class PngFile implements ImageFile {
  private static final int SIGNATURE = 8;
  private static final int HEADER = 13;
  private static final int CONTROL = 26;
  private static final int PALETTE = 3;
  private static final int CLEAR_AFTER = 1;
  private static final int RESTORE_AFTER = 2;

  /** Where a frame lies, how it is drawn and what becomes of it afterwards. */
  private record Frame(
      int width, int height, int x, int y, int after, boolean blends, ByteArrayOutputStream data) {}

  private final byte[] bytes;
  private final List<Frame> frames = new ArrayList<>();
  private byte[] header = {};
  private byte[] palette = {};
  private byte[] transparency = {};
  private double[][] canvas = {};
  private double[][] beneath = {};
  private final PixelFormat format;

  PngFile(byte[] bytes, Consumer<String> notes) throws IOException {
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
      Flaw.unless(length >= 0 && length <= bytes.length - at - 12, "it is truncated");
      String type = new String(bytes, at + 4, 4, StandardCharsets.ISO_8859_1);
      ByteBuffer data = in.slice(at + 8, length);
      if (type.equals("IEND")) {
        break;
      } else if (type.equals("CgBI")) {
        throw Flaw.unsupported("Apple's variant of PNG", "save it as a standard PNG");
      } else if (!type.matches("IHDR|PLTE|tRNS|IDAT|acTL|fcTL|fdAT")) {
        continue;
      }
      Flaw.unless(
          checksum(bytes, at + 4, length + 4) == in.getInt(at + 8 + length), "a checksum is wrong");
      switch (type) {
        case "IHDR" -> header = Arrays.copyOfRange(bytes, at + 8, at + 8 + HEADER);
        case "PLTE" -> palette = Arrays.copyOfRange(bytes, at + 8, at + 8 + length);
        case "tRNS" -> transparency = Arrays.copyOfRange(bytes, at + 8, at + 8 + length);
        case "acTL" -> announced = data.getInt(0);
        case "fcTL" -> {
          addFrame(data);
          controls++;
        }
        default -> {
          if (frames.isEmpty()) {
            // A picture without a control chunk is whole, and is cleared afterwards.
            addFrame(ByteBuffer.allocate(CONTROL).put(4, header, 0, 8).put(24, (byte) CLEAR_AFTER));
          }
          int number = type.equals("fdAT") ? Integer.BYTES : 0;
          frames.get(frames.size() - 1).data().write(bytes, at + 8 + number, length - number);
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
    long right = ByteBuffer.wrap(header).getInt(0) - (long) x - width;
    long below = ByteBuffer.wrap(header).getInt(4) - (long) y - height;
    long margins = x | y | right | below;
    Flaw.unless(
        (margins | width | height) >= 0 && (margins == 0 || !frames.isEmpty()),
        "a frame does not fit the picture");
    boolean blends = control.get(25) == 1 && !frames.isEmpty();
    frames.add(
        new Frame(width, height, x, y, control.get(24), blends, new ByteArrayOutputStream()));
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
    return new DecodedImage(out.toByteArray(), 0);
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
      canvas = Stream.generate(format::newRow).limit(format.height()).toArray(double[][]::new);
    } else {
      remove(frames.get(page - 1));
    }
    if (frame.after() == RESTORE_AFTER) {
      beneath = Arrays.stream(canvas).map(double[]::clone).toArray(double[][]::new);
    }
    for (int y = 0; y < frame.height(); y++) {
      draw(drawn.next(), canvas[frame.y() + y], frame);
    }
    return Arrays.stream(canvas).map(double[]::clone).iterator()::next;
  }

  private void remove(Frame shown) {
    if (shown.after() == RESTORE_AFTER) {
      canvas = beneath;
    }
    for (int y = 0; y < shown.height() && shown.after() == CLEAR_AFTER; y++) {
      int from = shown.x() * format.channels();
      Arrays.fill(canvas[shown.y() + y], from, from + shown.width() * format.channels(), 0);
    }
  }

  /** Puts a row of a frame in place of another, or blends the two by the "over" operator. */
  private void draw(double[] over, double[] under, Frame frame) {
    int start = frame.x() * format.channels();
    for (int at = 0;
        frame.blends() && format.alpha() && at < over.length;
        at += format.channels()) {
      int alpha = at + format.colours();
      double top = over[alpha] / format.opaque();
      double rest = (1 - top) * under[start + alpha] / format.opaque();
      for (int colour = at; colour < alpha; colour++) {
        double old = under[start + colour];
        over[colour] = top == 0 ? old : Math.rint((top * over[colour] + rest * old) / (top + rest));
      }
      over[alpha] = Math.rint((top + rest) * format.opaque());
    }
    System.arraycopy(over, 0, under, start, over.length);
  }
}
