package io.github.coreshape.io.image;

import io.github.coreshape.io.array.Bands;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.XmlElement;
import io.github.coreshape.linalg.ElementType;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A TIFF: its pages at full size, with what marks samples as missing. Its strips are decoded here,
 * because ImageIO's readers clamp floats, drop bands and invert or convert samples for display.
 */
final class TiffFile implements ImageFile {
  private static final int REDUCED = 1;
  private static final int MASK = 4;

  /**
   * A page with its mask.
   *
   * @param directory its place among all of the file's pictures
   * @param shift how far it lies past the page whose tags it shares
   */
  private record Frame(TiffPage page, int directory, long shift, @Nullable TiffPage mask) {}

  private final Path path;
  private final Consumer<String> notes;
  private final List<Frame> frames = new ArrayList<>();
  private final List<Axis> axes;
  private final Bands bands;
  private final Map<Long, String> bandNames = new HashMap<>();
  private final boolean geographic;

  /** Whether the samples are measurements, for which a palette is only a way to show them. */
  private final boolean measured;

  private byte[] wholeFile = {};

  TiffFile(Path path, FileChannel channel, Consumer<String> notes) throws IOException {
    this.path = path;
    this.notes = notes;
    List<TiffDirectory> all = TiffDirectory.all(channel);
    // Some writers call every page a preview. Then the first one is the measure of the others.
    boolean anyFull = all.get(0).count(TiffTag.SUB_DIRECTORIES) > 0;
    for (TiffDirectory tags : all) {
      anyFull |= (kind(tags) & (REDUCED | MASK)) == 0;
    }
    for (int directory = 0; directory < all.size(); directory++) {
      add(all.get(directory), directory, all.size(), anyFull);
    }
    if (frames.isEmpty()) {
      throw TiffPage.unsupported("previews in place of its pages");
    }
    TiffPage first = frames.get(0).page();
    String description = first.tags().text(TiffTag.DESCRIPTION);
    axes = StackAxes.of(description, first, frames.size(), notes);
    geographic =
        Stream.of(TiffTag.GEO_KEYS, TiffTag.GEO_SCALE, TiffTag.GDAL_METADATA, TiffTag.GDAL_NO_DATA)
            .anyMatch(tag -> first.tags().count(tag) > 0);
    bands = new Bands(path);
    bands.noData(first.tags().text(TiffTag.GDAL_NO_DATA).replace(',', '.'));
    for (XmlElement item : XmlElement.all(first.tags().text(TiffTag.GDAL_METADATA))) {
      String text = item.text().toString().strip();
      bands.state(item.get("role"), item.count("sample", 0), text);
      if (item.get("role").equals("description") && !text.isEmpty()) {
        bandNames.put(item.count("sample", 0), text);
      }
    }
    measured = StackAxes.isKnown(description) || geographic;
    if (first.photometric() == TiffPage.WHITE_IS_ZERO) {
      notes.accept("shows 0 as white, and its samples were read as stored.");
    } else if (first.photometric() == TiffPage.PALETTE && measured) {
      notes.accept("has a palette for display, and its samples were read as stored.");
    }
  }

  private static int kind(TiffDirectory tags) throws IOException {
    return tags.number(TiffTag.SUBFILE, tags.number(TiffTag.OLD_SUBFILE, 1) == 2 ? REDUCED : 0);
  }

  private void add(TiffDirectory tags, int directory, int directories, boolean anyFull)
      throws IOException {
    int kind = kind(tags);
    Frame last = frames.isEmpty() ? null : frames.get(frames.size() - 1);
    boolean sameSize = last != null && hasSizeOf(tags, last.page());
    if ((kind & MASK) != 0 && last != null) {
      if (sameSize) {
        frames.set(
            frames.size() - 1,
            new Frame(last.page(), last.directory(), last.shift(), TiffPage.of(tags)));
      }
      return;
    } else if ((kind & REDUCED) != 0 && (last == null ? anyFull : !sameSize)) {
      notes.accept("has overviews or previews, which were skipped.");
      return;
    }
    TiffPage page = TiffPage.of(tags);
    if (tags.count(TiffTag.SUB_DIRECTORIES) > 0) {
      long at = tags.numbers(TiffTag.SUB_DIRECTORIES)[0];
      if (at != 0 && hasSizeOf(new TiffDirectory(tags.file(), at), page)) {
        throw TiffPage.unsupported("pages within pages");
      }
      notes.accept("has overviews or previews, which were skipped.");
    }
    long count = untagged(page, directories);
    for (long frame = 0; frame < count; frame++) {
      frames.add(new Frame(page, directory, frame * page.bytes(), null));
    }
  }

  private static boolean hasSizeOf(TiffDirectory tags, TiffPage page) throws IOException {
    return tags.number(TiffTag.HEIGHT, 0) == page.height()
        && tags.number(TiffTag.WIDTH, 0) == page.width();
  }

  /** Returns how many pages lie one after another under these tags, as in large ImageJ stacks. */
  private long untagged(TiffPage page, int directories) throws IOException {
    TiffDirectory tags = page.tags();
    boolean plain = page.codec() == TiffCodec.NONE && tags.count(TiffTag.STRIP_OFFSETS) > 0;
    double stated =
        plain ? StackAxes.untagged(tags.text(TiffTag.DESCRIPTION), page, directories) : 1;
    long room = stated > 1 ? (tags.file().size() - page.offsets()[0]) / page.bytes() : 1;
    if (room == 1) {
      return 1; // One page of a stack, saved again with its description.
    }
    Flaw.unless(
        room >= stated && frames.size() + stated <= tags.file().size(),
        "it is truncated within its " + (long) stated + " pages");
    return (long) stated;
  }

  @Override
  public List<Axis> axes() {
    return axes;
  }

  @Override
  public List<String> channelLabels() {
    return LongStream.range(0, bandNames.size())
        .takeWhile(bandNames::containsKey)
        .mapToObj(bandNames::get)
        .toList();
  }

  @Override
  public Bands bands(Path file) {
    return bands;
  }

  @Override
  public List<PixelFormat> formats() throws IOException {
    List<PixelFormat> formats = new ArrayList<>();
    for (Frame frame : frames) {
      formats.add(frame.shift() > 0 ? formats.get(formats.size() - 1) : format(frame.page()));
    }
    return formats;
  }

  @Override
  public boolean isMasked() {
    return frames.stream().anyMatch(frame -> frame.mask() != null);
  }

  private PixelFormat format(TiffPage page) throws IOException {
    long[] extra = page.tags().numbers(TiffTag.EXTRA_SAMPLES);
    boolean alpha = page.samples() > 1 && extra.length > 0 && extra[extra.length - 1] > 0;
    int colours = page.samples() - (alpha ? 1 : 0) + Math.max(0, palette(page).length - 1);
    return new PixelFormat(page.height(), page.width(), colours, alpha, page.type());
  }

  /** Returns the levels of red, green and blue, or of grey, or nothing if there is no look-up. */
  private int[][] palette(TiffPage page) throws IOException {
    long[] map = page.tags().numbers(TiffTag.COLOUR_MAP);
    if (page.photometric() != TiffPage.PALETTE
        || map.length == 0
        || measured
        || page.type() != ElementType.UINT8) {
      // Black and white are 0 and 255, as in the other formats.
      return page.bits() == 1 && page.samples() == 1 && !geographic
          ? new int[][] {{0, 0xff}}
          : new int[0][];
    }
    // Some writers fill only the low byte of each level.
    int shift = Arrays.stream(map).anyMatch(level -> level > 0xff) ? Byte.SIZE : 0;
    int[] all = Arrays.stream(map).mapToInt(level -> (int) (level >> shift) & 0xff).toArray();
    int size = all.length / 3;
    return PixelRows.palette(
        Arrays.copyOf(all, size),
        Arrays.copyOfRange(all, size, 2 * size),
        Arrays.copyOfRange(all, 2 * size, 3 * size));
  }

  @Override
  public PixelRows rows(int index) throws IOException {
    Frame frame = frames.get(index);
    TiffPage page = frame.page();
    // A tile that the file leaves out has no data, or else 0.
    double absent = page.tags().count(TiffTag.GDAL_NO_DATA) > 0 ? Double.NaN : 0;
    PixelRows stored =
        page.codec() == TiffCodec.OTHER
            ? byImageIo(frame)
            : new TiffRows(page, frame.shift(), absent);
    int[][] palette = palette(page);
    PixelRows rows = palette.length == 0 ? stored : stored.lookedUp(palette, format(page));
    if (frame.mask() == null) {
      return rows;
    }
    PixelRows mask = new TiffRows(frame.mask(), 0, 0);
    return () -> {
      double[] row = rows.next();
      double[] shown = mask.next(); // It has a flag for each pixel, or for each sample.
      Arrays.setAll(row, at -> shown[at / (row.length / shown.length)] == 0 ? Double.NaN : row[at]);
      return row;
    };
  }

  private PixelRows byImageIo(Frame frame) throws IOException {
    TiffPage page = frame.page();
    wholeFile = wholeFile.length == 0 ? Files.readAllBytes(path) : wholeFile;
    DecodedImage image = new DecodedImage(wholeFile, frame.directory());
    PixelFormat stated =
        new PixelFormat(page.height(), page.width(), page.samples(), false, page.type());
    if (page.photometric() == TiffPage.PALETTE || !image.formats().get(0).equals(stated)) {
      throw TiffPage.unsupported("its compression with these channels");
    }
    int[][] bits = new int[1][256]; // ImageIO gives the shade of a bit, and not the bit.
    bits[0][page.photometric() == TiffPage.WHITE_IS_ZERO ? 0 : 0xff] = 1;
    return page.bits() == 1 ? image.rows(0).lookedUp(bits, stated) : image.rows(0);
  }
}
