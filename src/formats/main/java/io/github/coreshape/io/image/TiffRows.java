package io.github.coreshape.io.image;

import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.image.ImageFile.PixelRows;
import io.github.coreshape.linalg.Ledger;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The samples of a TIFF page as they are stored, put together from one row of tiles at a time. */
final class TiffRows implements PixelRows {
  /** A larger strip that is not packed is read row by row, so that it need not fit on the heap. */
  private static final int MOST_AT_ONCE = 1 << 20;

  private final TiffPage page;
  private final TiffDirectory.Bytes file;
  private final Path path;
  private final long shift;
  private final double absent;
  private final long[] offsets;
  private final long[] lengths;
  private final int across;
  private final int down;
  private final int size;
  private final boolean reversed;
  private final @Nullable PixelRows[] tiles;
  private final ByteBuffer row;
  private int y;

  /**
   * Starts at the top of a page.
   *
   * @param shift how far past the stated offsets the page lies
   * @param absent each sample of a tile that the file leaves out
   */
  TiffRows(TiffPage page, long shift, double absent) throws IOException {
    this.page = page;
    this.shift = shift;
    this.absent = absent;
    file = page.tags().file();
    path = file.path();
    offsets = page.offsets();
    lengths = page.lengths();
    across = (page.width() - 1) / page.tileWidth() + 1;
    down = (page.height() - 1) / page.tileHeight() + 1;
    size = page.type().bytes();
    reversed = page.tags().number(TiffTag.FILL_ORDER, 1) == 2 && page.codec() != TiffCodec.JPEG;
    boolean unstated = lengths.length == 0 && page.codec() == TiffCodec.NONE;
    if ((double) across * down * page.planes()
        > Math.min(offsets.length, unstated ? offsets.length : lengths.length)) {
      throw Messages.damaged(path, "a page lacks some of its strips or tiles");
    }
    tiles = new PixelRows[across * page.planes()];
    row =
        ByteBuffer.allocate(Math.toIntExact((long) page.width() * page.samples() * size))
            .order(file.order());
  }

  @Override
  public ByteBuffer next() throws IOException {
    int pixel = page.samples() * size;
    int part = page.tileSamples() * size;
    for (int tile = 0; tile < tiles.length; tile++) {
      int plane = tile / across;
      int x = tile % across * page.tileWidth();
      PixelRows rows = tiles[tile];
      if (rows == null || y % page.tileHeight() == 0) {
        rows = open((plane * down + y / page.tileHeight()) * across + tile % across);
        tiles[tile] = rows;
      }
      ByteBuffer from = rows.next();
      int count = Math.min(page.tileWidth(), page.width() - x);
      if (part == pixel) {
        row.clear().put(x * pixel, from, 0, count * pixel);
      }
      for (int n = 0; n < count && part < pixel; n++) {
        System.arraycopy(
            from.array(),
            from.arrayOffset() + n * size,
            row.array(),
            (x + n) * pixel + plane * size,
            size);
      }
    }
    y++;
    return row.clear();
  }

  private PixelRows open(int tile) throws IOException {
    int height = Math.min(page.tileHeight(), page.height() - y);
    int rowBytes = page.tileRowBytes();
    long needed = (long) height * rowBytes;
    long at = offsets[tile] + shift;
    long length = lengths.length == 0 ? needed : lengths[tile];
    boolean plain = page.codec() == TiffCodec.NONE;
    Ledger.require(
        (double) tiles.length * (plain ? rowBytes : needed), "A row of tiles in " + path);
    if (length == 0) {
      ByteBuffer empty =
          ByteBuffer.allocate(page.tileWidth() * page.tileSamples() * size).order(file.order());
      while (empty.hasRemaining()) {
        Narrowing.encode(empty, page.type(), absent);
      }
      return empty::clear;
    } else if (page.codec() == TiffCodec.JPEG) {
      return jpeg(read(at, length), height);
    } else if (plain && length < needed) {
      throw Messages.damaged(path, "a strip or tile is too short");
    }
    long[] done = {0};
    if (plain && needed > MOST_AT_ONCE) {
      return () -> decoded(ByteBuffer.wrap(read(at + rowBytes * done[0]++, rowBytes)));
    }
    byte[] packed = read(at, plain ? needed : length);
    byte[] bytes = plain ? packed : new byte[Math.toIntExact(needed)];
    if (!plain && page.codec().unpack(packed, bytes) < needed) {
      throw Messages.damaged(path, "a strip or tile is too short");
    }
    return () -> decoded(ByteBuffer.wrap(bytes).slice((int) (rowBytes * done[0]++), rowBytes));
  }

  private byte[] read(long at, long length) throws IOException {
    byte[] bytes = file.read(at, length).array();
    for (int n = 0; reversed && n < bytes.length; n++) {
      bytes[n] = (byte) (Integer.reverse(bytes[n]) >>> 24);
    }
    return bytes;
  }

  /**
   * Puts the tables that all tiles share before a tile's own JPEG, less their end and its start.
   */
  private PixelRows jpeg(byte[] own, int height) throws IOException {
    ByteBuffer tables = page.tags().bytes(TiffTag.JPEG_TABLES);
    byte[] whole = own;
    if (tables.limit() > 4) {
      whole =
          ByteBuffer.allocate(tables.limit() + own.length - 4)
              .put(tables.limit(tables.limit() - 2))
              .put(own, 2, own.length - 2)
              .array();
    }
    JpegFile jpeg = new JpegFile(path, whole, note -> {});
    PixelFormat format = jpeg.formats().get(0);
    if (format.width() != page.tileWidth()
        || format.height() < height
        || format.height() > page.tileHeight() + 16
        || format.channels() != page.tileSamples()
        || format.type() != page.type()) {
      throw TiffPage.unsupported(page.tags(), "JPEG tiles of another size than its tags state");
    }
    PixelRows rows =
        jpeg.rows(page.photometric() == TiffPage.LUMINANCE && format.channels() >= 3, 0);
    return () -> inFileOrder(rows.next());
  }

  private ByteBuffer inFileOrder(ByteBuffer bigEndian) {
    for (int at = 0;
        size > 1 && !file.order().equals(ByteOrder.BIG_ENDIAN) && at < bigEndian.limit();
        at += size) {
      put(
          bigEndian.duplicate().order(file.order()),
          at,
          TiffDirectory.unsigned(bigEndian, at, size));
    }
    return bigEndian;
  }

  /** Undoes the predictor, or gives samples of odd widths whole bytes. */
  private ByteBuffer decoded(ByteBuffer in) {
    in.order(file.order());
    int step = page.tileSamples();
    int count = page.tileWidth() * step;
    if (page.bits() != Byte.SIZE * size) {
      return widened(in, count);
    } else if (page.predictor() == TiffPage.DIFFERENCES) {
      for (int at = step * size; at < in.limit(); at += size) {
        put(
            in,
            at,
            TiffDirectory.unsigned(in, at, size)
                + TiffDirectory.unsigned(in, at - step * size, size));
      }
    } else if (page.predictor() == TiffPage.FLOAT_DIFFERENCES) {
      // The row has differences of bytes: first the highest byte of each sample, then the next.
      byte[] planes =
          Arrays.copyOfRange(in.array(), in.arrayOffset(), in.arrayOffset() + in.limit());
      for (int at = step; at < planes.length; at++) {
        planes[at] += planes[at - step];
      }
      for (int n = 0; n < count; n++) {
        long value = 0;
        for (int plane = 0; plane < size; plane++) {
          value = value << Byte.SIZE | (planes[plane * count + n] & 0xff);
        }
        put(in, n * size, value);
      }
    }
    return in;
  }

  private ByteBuffer widened(ByteBuffer in, int count) {
    ByteBuffer out = ByteBuffer.allocate(count * size).order(file.order());
    long bits = 0;
    int held = 0;
    for (int n = 0; n < count; n++) {
      for (; held < page.bits(); held += Byte.SIZE) {
        bits = bits << Byte.SIZE | (in.get() & 0xff);
      }
      held -= page.bits();
      put(out, n * size, bits >>> held & ((1L << page.bits()) - 1));
    }
    return out;
  }

  private void put(ByteBuffer out, int at, long value) {
    switch (size) {
      case 1 -> out.put(at, (byte) value);
      case 2 -> out.putShort(at, (short) value);
      case 4 -> out.putInt(at, (int) value);
      default -> out.putLong(at, value);
    }
  }
}
