package io.github.coreshape.io;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.coreshape.TensorFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.CRC32;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DrawnImagesTest {
  private static List<JsonNode> cases;

  @BeforeAll
  static void draw(@TempDir Path folder) throws IOException, InterruptedException {
    cases = Differential.draw("draw_images", 25, folder);
  }

  @Test
  void readsWhatTheLibrariesRead() throws IOException {
    Differential.check(cases);
  }

  @Test
  void aChangedImageIsReadOrRefused() throws IOException {
    Mutations.check(
        cases,
        DrawnImagesTest::changed,
        (file, random) -> TensorFiles.read(file, Fixtures.QUIET).close());
  }

  /** Changes bytes, most of them near the ends, where the tags are. */
  private static byte[] changed(byte[] bytes, SplittableRandom random) {
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      int depth =
          random.nextInt(Math.min(bytes.length, random.nextInt(3) == 0 ? bytes.length : 300));
      int at = random.nextInt(4) == 0 ? bytes.length - 1 - depth : depth;
      int[] values = {0, 1, 2, 0x7f, 0xff, '9', bytes[at] + 1, random.nextInt(256)};
      bytes[at] = (byte) values[random.nextInt(values.length)];
    }
    // A PNG gets right checksums again, or no change would reach its frames.
    ByteBuffer png = ByteBuffer.wrap(bytes);
    for (int at = 8; bytes[1] == 'P' && at + 12 <= bytes.length; at += png.getInt(at) + 12) {
      if (png.getInt(at) < 0 || png.getInt(at) > bytes.length - at - 12) {
        break;
      }
      CRC32 crc = new CRC32();
      crc.update(bytes, at + 4, png.getInt(at) + 4);
      png.putInt(at + 8 + png.getInt(at), (int) crc.getValue());
    }
    return random.nextInt(10) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
  }
}
