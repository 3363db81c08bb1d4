package io.github.coreshape.io.image;

import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import io.github.coreshape.io.file.Bits;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Shuffles;
import io.github.coreshape.linalg.Ledger;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** The samples of a TIFF page as they are stored, put together from one row of tiles at a time. */
final class TiffRows implements PixelRows {
  /** A larger strip that is not packed is read row by row, so that it need not fit on the heap. */
  private static final int MOST_AT_ONCE = 1 << 20;

  private final TiffPage page;

  private final long shift;
  private final double absent;
  private final long[] offsets;
  private final long[] lengths;
  private final int across;
  private final int down;
  private final boolean reversed;
  private final @Nullable PixelRows[] tiles;
  private final double[] row;
  private int y;

  /**
   * Starts at the top of a page.
   *
   * @param shift how far past the stated offsets the page lies
   * @param absent each sample of a tile that the file leaves out
   */
  TiffRows(TiffPage page, long shift, double absent) {
    this.page = page;
    this.shift = shift;
    this.absent = absent;

    offsets = page.either(TIFF.TAG_TILE_OFFSETS, TIFF.TAG_STRIP_OFFSETS);
    lengths = page.either(TIFF.TAG_TILE_BYTE_COUNTS, TIFF.TAG_STRIP_BYTE_COUNTS);
    across = (page.width - 1) / page.tileWidth + 1;
    down = (page.height - 1) / page.tileHeight + 1;
    reversed = page.tags.number(TIFF.TAG_FILL_ORDER, 1) == 2 && page.codec != TiffCodec.JPEG;
    boolean unsized = lengths.length == 0 && page.codec == TiffCodec.NONE;
    int listed = unsized ? offsets.length : Math.min(offsets.length, lengths.length);
    Flaw.unless((double) across * down * page.planes <= listed, "a page lacks a strip or a tile");
    tiles = new PixelRows[across * page.planes];
    row = new double[Math.multiplyExact(page.width, page.samples)];
  }

  @Override
  public double[] next() throws IOException {
    for (int tile = 0; tile < tiles.length; tile++) {
      int plane = tile / across;
      int x = tile % across * page.tileWidth;
      PixelRows rows = tiles[tile];
      if (rows == null || y % page.tileHeight == 0) {
        rows = open((plane * down + y / page.tileHeight) * across + tile % across);
        tiles[tile] = rows;
      }
      double[] samples = rows.next();
      int count = Math.min(page.tileWidth, page.width - x) * page.tileSamples();
      for (int n = 0, at = x * page.samples + plane; n < count; n++, at += page.planes) {
        row[at] = samples[n];
      }
    }
    y++;
    return row;
  }

  private PixelRows open(int tile) throws IOException {
    int height = Math.min(page.tileHeight, page.height - y);
    int rowBytes = page.tileRowBytes();
    long needed = (long) height * rowBytes;
    long at = offsets[tile] + shift;
    long length = lengths.length == 0 ? needed : lengths[tile];
    boolean plain = page.codec == TiffCodec.NONE;
    Ledger.require(
        (double) tiles.length * (plain ? rowBytes : needed), "A row of an image's tiles");
    double[] samples = new double[page.tileWidth * page.tileSamples()];
    if (length == 0) {
      Arrays.fill(samples, absent);
      return () -> samples;
    } else if (page.codec == TiffCodec.JPEG) {
      return jpeg(read(at, length), height);
    }
    Flaw.unless(!plain || length >= needed, "a strip or tile is too short");
    long[] done = {0};
    if (plain && needed > MOST_AT_ONCE) {
      return () -> decode(ByteBuffer.wrap(read(at + rowBytes * done[0]++, rowBytes)), samples);
    }
    byte[] packed = read(at, plain ? needed : length);
    byte[] bytes = plain ? packed : new byte[Math.toIntExact(needed)];
    Flaw.unless(
        plain || page.codec.unpack(packed, bytes) == needed, "a strip or tile is too short");
    return () ->
        decode(ByteBuffer.wrap(bytes).slice((int) (rowBytes * done[0]++), rowBytes), samples);
  }

  private byte[] read(long at, long length) {
    byte[] bytes = page.tags.file.read(at, length).array();
    for (int n = 0; reversed && n < bytes.length; n++) {
      bytes[n] = (byte) (Integer.reverse(bytes[n]) >>> 24);
    }
    return bytes;
  }

  /**
   * Puts the tables that all tiles share before a tile's own JPEG, less their end and its start.
   */
  private PixelRows jpeg(byte[] own, int height) throws IOException {
    ByteBuffer tables = page.tags.bytes(TIFF.TAG_JPEG_TABLES);
    byte[] shared = new byte[Math.max(0, tables.limit() - 2)];
    tables.get(shared);
    byte[] whole = ArrayUtils.addAll(shared, Arrays.copyOfRange(own, 2, own.length));
    JpegFile jpeg = new JpegFile(shared.length > 2 ? whole : own, note -> {});
    PixelFormat format = jpeg.format;
    if (format.width() != page.tileWidth
        || format.height() < height
        || format.height() > page.tileHeight + 16
        || format.channels() != page.tileSamples()
        || format.type() != page.type) {
      throw Flaw.unsupported("JPEG tiles of another size than its tags state");
    }
    return jpeg.components(page.photometric == TiffPage.LUMINANCE && format.channels() >= 3);
  }

  /** Makes the samples of a tile's row, which may have an odd width or be differences. */
  private double[] decode(ByteBuffer in, double[] samples) {
    in.order(page.tags.file.order());
    int size = page.type.bytes();
    int step = page.tileSamples();
    if (page.bits != Byte.SIZE * size) {
      Bits bits = new Bits(in.array(), in.arrayOffset());
      Arrays.setAll(samples, n -> (double) bits.next(page.bits));
      return samples;
    } else if (page.predictor == TiffPage.DIFFERENCES) {
      for (int at = step * size; at < in.limit(); at += size) {
        long before = TiffDirectory.unsigned(in, at - step * size, size);
        long sum = before + TiffDirectory.unsigned(in, at, size);
        switch (size) {
          case 1 -> in.put(at, (byte) sum);
          case 2 -> in.putShort(at, (short) sum);
          case 4 -> in.putInt(at, (int) sum);
          default -> in.putLong(at, sum);
        }
      }
    } else if (page.predictor == TiffPage.FLOAT_DIFFERENCES) {
      // The row has differences of bytes: first the highest byte of each sample, then the next.
      byte[] planes = new byte[in.limit()];
      in.get(planes);
      for (int at = step; at < planes.length; at++) {
        planes[at] += planes[at - step];
      }
      in = ByteBuffer.wrap(Shuffles.undoBytes(planes, size));
    }
    page.type.widen(in, DoubleBuffer.wrap(samples));
    return samples;
  }
}
