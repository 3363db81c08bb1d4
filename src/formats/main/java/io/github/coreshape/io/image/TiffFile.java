package io.github.coreshape.io.image;

import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import io.github.coreshape.io.array.Axis;
import io.github.coreshape.io.array.Bands;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Xml;
import io.github.coreshape.linalg.ElementType;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.w3c.dom.Element;

/**
 * A TIFF: its pages at full size, with what marks samples as missing. Its strips are decoded here,
 * because ImageIO's readers clamp floats, drop bands and invert or convert samples for display.
 */
final class TiffFile implements ImageFile {
  // The kinds of picture.
  private static final int REDUCED = 1;
  private static final int MASK = 4;

  // The tags of GeoTIFF and GDAL.
  private static final int GEO_SCALE = 33550;
  private static final int GEO_KEYS = 34735;
  private static final int GDAL_METADATA = 42112;
  private static final int GDAL_NO_DATA = 42113;

  /**
   * A page.
   *
   * @param directory its place among all of the file's pictures
   * @param shift how far it lies past the page whose tags it shares
   */
  private record Frame(TiffPage page, int directory, long shift) {}

  private final Consumer<String> notes;
  private final List<TiffDirectory> all;
  private final List<Frame> frames = new ArrayList<>();
  private final Map<Integer, TiffPage> masks = new HashMap<>();
  private final boolean geographic;

  /** Whether the samples are measurements, for which a palette is only a way to show them. */
  private final boolean measured;

  private byte[] wholeFile = {};

  TiffFile(FileChannel channel, Consumer<String> notes) throws IOException {
    this.notes = notes;
    all = TiffDirectory.all(channel);
    // Some writers call every page a preview. Then the first one is the measure of the others.
    boolean anyFull =
        all.get(0).count(TIFF.TAG_SUB_IFD) > 0
            || all.stream().anyMatch(tags -> (kind(tags) & (REDUCED | MASK)) == 0);
    for (int directory = 0; directory < all.size(); directory++) {
      TiffDirectory tags = all.get(directory);
      int last = frames.size() - 1;
      boolean fullSize = last < 0 ? !anyFull : frames.get(last).page.hasSizeOf(tags);
      boolean isMask = (kind(tags) & MASK) != 0 && last >= 0;
      if (isMask && fullSize) {
        masks.put(last, new TiffPage(tags));
      } else if (isMask || ((kind(tags) & REDUCED) != 0 && !fullSize)) {
        notes.accept("has overviews or previews, which were skipped.");
      } else {
        add(new TiffPage(tags), directory);
      }
    }
    if (frames.isEmpty()) {
      throw Flaw.unsupported("previews in place of its pages");
    }
    TiffDirectory first = frames.get(0).page.tags;
    geographic =
        IntStream.of(GEO_KEYS, GEO_SCALE, GDAL_METADATA, GDAL_NO_DATA)
            .anyMatch(tag -> first.count(tag) > 0);
    measured = geographic || StackAxes.isKnown(first.text(TIFF.TAG_IMAGE_DESCRIPTION));
  }

  private static int kind(TiffDirectory tags) {
    return tags.number(
        TIFF.TAG_SUBFILE_TYPE, tags.number(TIFF.TAG_OLD_SUBFILE_TYPE, 1) == 2 ? REDUCED : 0);
  }

  /** Adds a page, and any that follow it under the same tags, as in large ImageJ stacks. */
  private void add(TiffPage page, int directory) {
    TiffDirectory tags = page.tags;
    long inner = tags.numbers(TIFF.TAG_SUB_IFD).findFirst().orElse(0);
    if (inner != 0 && page.hasSizeOf(new TiffDirectory(tags.file, inner))) {
      throw Flaw.unsupported("pages within pages");
    } else if (inner != 0) {
      notes.accept("has overviews or previews, which were skipped.");
    }
    long start = tags.numbers(TIFF.TAG_STRIP_OFFSETS).findFirst().orElse(-1);
    boolean plain = page.codec == TiffCodec.NONE && start >= 0;
    double stated =
        plain ? StackAxes.untagged(tags.text(TIFF.TAG_IMAGE_DESCRIPTION), page, all.size()) : 1;
    long room = stated > 1 ? (tags.file.size() - start) / page.bytes() : 1;
    // Room for just one means a page of a stack that was saved again with its description.
    long count = room == 1 ? 1 : (long) stated;
    Flaw.unless(
        count <= room && frames.size() + count <= tags.file.size(),
        "it is truncated within its " + count + " pages");
    LongStream.range(0, count)
        .forEach(n -> frames.add(new Frame(page, directory, n * page.bytes())));
  }

  @Override
  public Header header() {
    TiffPage first = frames.get(0).page;
    if (first.photometric == TiffPage.WHITE_IS_ZERO) {
      notes.accept("shows 0 as white, and its samples were read as stored.");
    } else if (first.photometric == TiffPage.PALETTE && measured) {
      notes.accept("has a palette for display, and its samples were read as stored.");
    }
    Bands bands = new Bands(first.tags.text(GDAL_NO_DATA).replace(',', '.'));
    Map<Long, String> names = new TreeMap<>();
    for (Element item : Xml.elements(first.tags.text(GDAL_METADATA), "Item")) {
      String text = item.getTextContent().strip();
      bands.state(item.getAttribute("role"), Xml.count(item, "sample", 0), text);
      if (item.getAttribute("role").equals("description") && !text.isEmpty()) {
        names.put(Xml.count(item, "sample", 0), text);
      }
    }
    List<PixelFormat> pages = frames.stream().map(frame -> format(frame.page)).toList();
    List<Axis> axes =
        StackAxes.of(first.tags.text(TIFF.TAG_IMAGE_DESCRIPTION), first, pages.size(), notes);
    return new Header(pages, axes, List.copyOf(names.values()), bands, !masks.isEmpty());
  }

  private PixelFormat format(TiffPage page) {
    long[] extra = page.tags.numbers(TIFF.TAG_EXTRA_SAMPLES).toArray();
    boolean alpha = page.samples > 1 && extra.length > 0 && extra[extra.length - 1] > 0;
    int colours = page.samples - (alpha ? 1 : 0) + Math.max(0, palette(page).length - 1);
    return new PixelFormat(page.height, page.width, colours, alpha, page.type);
  }

  /** Returns the levels of red, green and blue, or of grey, or nothing if there is no look-up. */
  private int[][] palette(TiffPage page) {
    boolean coloured = page.photometric == TiffPage.PALETTE && page.type == ElementType.UINT8;
    if (!coloured || measured || page.tags.count(TIFF.TAG_COLOR_MAP) == 0) {
      // Black and white are 0 and 255, as in the other formats.
      boolean bilevel = page.bits == 1 && page.samples == 1 && !geographic;
      return bilevel ? new int[][] {{0, 0xff}} : new int[0][];
    }
    long[] map = page.tags.numbers(TIFF.TAG_COLOR_MAP).toArray();
    // Some writers fill only the low byte of each level.
    int shift = Arrays.stream(map).anyMatch(level -> level > 0xff) ? Byte.SIZE : 0;
    int size = map.length / 3;
    return PixelRows.palette(size, (channel, code) -> (int) (map[channel * size + code] >> shift));
  }

  @Override
  public PixelRows rows(int index) throws IOException {
    Frame frame = frames.get(index);
    TiffPage page = frame.page;
    // A tile that the file leaves out has no data, or else 0.
    double absent = page.tags.count(GDAL_NO_DATA) > 0 ? Double.NaN : 0;
    PixelRows stored =
        page.codec == TiffCodec.OTHER ? byImageIo(frame) : new TiffRows(page, frame.shift, absent);
    int[][] palette = palette(page);
    PixelRows rows = palette.length == 0 ? stored : stored.lookedUp(palette, format(page));
    if (!masks.containsKey(index)) {
      return rows;
    }
    PixelRows mask = new TiffRows(masks.get(index), 0, 0);
    return () -> {
      double[] row = rows.next();
      double[] shown = mask.next(); // It has a flag for each pixel, or for each sample.
      Arrays.setAll(row, at -> shown[at / (row.length / shown.length)] == 0 ? Double.NaN : row[at]);
      return row;
    };
  }

  private PixelRows byImageIo(Frame frame) throws IOException {
    TiffPage page = frame.page;
    if (wholeFile.length == 0) {
      wholeFile = page.tags.file.read(0, page.tags.file.size()).array();
    }
    DecodedImage image = new DecodedImage(wholeFile, frame.directory);
    PixelFormat stated = new PixelFormat(page.height, page.width, page.samples, false, page.type);
    if (page.photometric == TiffPage.PALETTE || !image.header().pages().contains(stated)) {
      throw Flaw.unsupported("its compression with these channels");
    }
    int[][] bits = new int[1][256]; // ImageIO gives the shade of a bit, and not the bit.
    bits[0][page.photometric == TiffPage.WHITE_IS_ZERO ? 0 : 0xff] = 1;
    return page.bits == 1 ? image.rows(0).lookedUp(bits, stated) : image.rows(0);
  }
}
