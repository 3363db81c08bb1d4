package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.QUIET;
import static io.github.coreshape.io.Fixtures.ROOT;
import static io.github.coreshape.io.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** TIFFs that the libraries of the differential test do not write, made byte by byte. */
class ImagesTest {
  private static final int SUBFILE = 254;
  private static final int COMPRESSION = 259;
  private static final int FILL_ORDER = 266;
  private static final int DESCRIPTION = 270;
  private static final int METADATA = 42112;
  private static final int NO_DATA = 42113;

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  /** Writes pages of one row and two bytes, with these further tags. The samples come last. */
  private Path tiff(String name, int pages, Map<Integer, Object> more, int... samples)
      throws IOException {
    Map<Integer, Object> tags =
        new TreeMap<>(Map.of(256, 2, 257, 1, 258, 8, 279, samples.length / pages));
    tags.putAll(more);
    int data = 4096;
    ByteBuffer out = ByteBuffer.allocate(data + samples.length).putInt(0x4d4d002a).putInt(8);
    int text = 1024;
    for (int page = 0; page < pages; page++) {
      tags.put(273, data + 2 * page);
      out.putShort((short) tags.size());
      for (Map.Entry<Integer, Object> tag : tags.entrySet()) {
        out.putShort(tag.getKey().shortValue());
        if (tag.getValue() instanceof String value) {
          byte[] bytes = (value + "\0\0\0\0\0").getBytes(StandardCharsets.UTF_8);
          out.putShort((short) 2).putInt(bytes.length).putInt(text).put(text, bytes);
          text += bytes.length;
        } else {
          out.putShort((short) 4).putInt(1).putInt((Integer) tag.getValue());
        }
      }
      out.putInt(page == pages - 1 ? 0 : out.position() + 4);
    }
    for (int n = 0; n < samples.length; n++) {
      out.put(data + n, (byte) samples[n]);
    }
    return Files.write(folder.resolve(name), out.array());
  }

  private Tensor read(Path path) {
    return TensorFiles.read(path, QUIET.notes(notes::add));
  }

  private void assertNoted(String piece) {
    assertTrue(notes.toString().contains(piece), notes.toString());
  }

  @Test
  void aStackUnderOneSetOfTagsIsWholeOrRefused() throws IOException {
    Map<Integer, Object> three = Map.of(DESCRIPTION, "ImageJ=1.54\nimages=3\nslices=3");
    assertArrayEquals(
        new double[] {1, 2, 3, 4, 5, 6}, read(tiff("x.tif", 1, three, 1, 2, 3, 4, 5, 6)).toArray());
    Path cut = tiff("cut.tif", 1, three, 1, 2, 3, 4, 5);
    assertRefused(() -> read(cut), "truncated within its 3 pages");
    assertArrayEquals(new long[] {1, 2}, read(tiff("one.tif", 1, three, 1, 2)).dims());
    assertNoted("does not fit its pages");
  }

  @Test
  void planesOutOfOrderGetNoAxes() throws IOException {
    String ome =
        "<OME><Pixels DimensionOrder='XYZCT' SizeZ='2' SizeC='2' SizeT='1'><Channel Name='DAPI'/>"
            + "<Channel Name='GFP'/><TiffData IFD='%d' FirstC='1'/></Pixels></OME>";
    Tensor x = read(tiff("x.tif", 4, Map.of(DESCRIPTION, ome.formatted(2)), new int[8]));
    assertEquals(List.of("channel", "slice", "row", "column"), x.labels().names());
    assertEquals(List.of("DAPI", "GFP"), x.labels().labels().get(0));
    assertArrayEquals(
        new long[] {4, 1, 2},
        read(tiff("y.tif", 4, Map.of(DESCRIPTION, ome.formatted(1)), new int[8])).dims());
    assertNoted("read in their order");
  }

  @Test
  void pagesThatAreAllCalledPreviewsAreKept() throws IOException {
    assertArrayEquals(
        new double[] {1, 2, 3, 4},
        read(tiff("x.tif", 2, Map.of(SUBFILE, 1), 1, 2, 3, 4)).toArray());
  }

  @Test
  void eachFileOfAFolderHasItsOwnNoDataValue() throws IOException {
    tiff("a.tif", 1, Map.of(NO_DATA, "7"), 7, 9);
    tiff("b.tif", 1, Map.of(), 7, 9);
    tiff("c.tif", 1, Map.of(NO_DATA, "9"), 7, 9);
    assertArrayEquals(new double[] {Double.NaN, 9, 7, 9, 7, Double.NaN}, read(folder).toArray());
    assertEquals(List.of(), notes);
  }

  @Test
  void aScaleAndANoDataValueBesideTheImageHold() throws IOException {
    Path file =
        tiff("x.tif", 1, Map.of(METADATA, "<M><Item sample='0' role='scale'>0.5</Item></M>"), 7, 9);
    assertArrayEquals(new double[] {3.5, 4.5}, read(file).toArray());
    Files.writeString(
        folder.resolve("x.tif.aux.xml"),
        "<PAMDataset><PAMRasterBand band='1'><NoDataValue>7.0E+00</NoDataValue><Offset>10</Offset></PAMRasterBand></PAMDataset>");
    assertArrayEquals(new double[] {Double.NaN, 14.5}, read(file).toArray());
    Files.writeString(folder.resolve("x.tif.msk"), "");
    assertRefused(() -> read(file), "x.tif.msk", "gdal_translate");
  }

  @Test
  void bitsMayRunFromTheLowEnd() throws IOException {
    assertArrayEquals(
        new double[] {0x80, 3}, read(tiff("x.tif", 1, Map.of(FILL_ORDER, 2), 1, 0xc0)).toArray());
    // The 9-bit codes for clear, 5, 7 and end, as LZW was written before TIFF 6.0.
    Path old = tiff("old.tif", 1, Map.of(COMPRESSION, 5), 0x00, 0x0b, 0x1c, 0x08, 0x08);
    assertArrayEquals(new double[] {5, 7}, read(old).toArray());
  }

  @Test
  void aValidFileIsNotCalledDamaged() throws IOException {
    Path webp = tiff("x.tif", 1, Map.of(COMPRESSION, 50001), 1, 2);
    assertRefused(() -> read(webp), "uses the TIFF compression WebP, which is not supported");
    String jpeg = Files.readString(ROOT.resolve("other/grey.jpg"), StandardCharsets.ISO_8859_1);
    Path arithmetic =
        Files.writeString(
            folder.resolve("x.jpg"),
            jpeg.replace("\u00ff\u00c0", "\u00ff\u00c9"),
            StandardCharsets.ISO_8859_1);
    assertRefused(() -> read(arithmetic), "arithmetic", "not supported");
  }

  @Test
  void aChangedByteInAPngIsNoticed() throws IOException {
    byte[] bytes = Files.readAllBytes(ROOT.resolve("same/rgb.png"));
    bytes[bytes.length - 30]++;
    Path file = Files.write(folder.resolve("x.png"), bytes);
    assertRefused(() -> read(file), "checksum");
  }
}
