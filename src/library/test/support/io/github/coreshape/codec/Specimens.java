package io.github.coreshape.codec;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Missing;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.tensor.Layouts;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;
import org.junit.jupiter.api.function.Executable;

/** Tensors from formulas, and the fits of them that are kept as files. */
public final class Specimens {
  static final Path KEPT = Path.of("src/library/test/resources/saved/compact-v1");
  static final List<String> SENSORS = List.of("nord", "süd", "", "a,\"b\"\n", "東");

  private Specimens() {}

  /** Returns waves along the first mode with rough weights, a few spikes, and a little hash. */
  public static Plain waves(long... dims) {
    return Plain.of(
        dims,
        index -> {
          long rest = Arrays.stream(index, 1, index.length).reduce(3, (a, b) -> 31 * a + b * b);
          long hash = (index[0] * index[0] * 7919 + rest * 104729 + index[0] * rest) % 1009;
          return 5
              + StrictMath.sin(index[0] * 0.02 * (1 + rest % 7)) * (rest % 11)
              + (hash == 0 ? 9 : (double) hash / 4000);
        });
  }

  /** Returns the tensor of {@link #treated}, with its gap as 0 or as NaN. */
  public static Tensor sensors(double gap) {
    Plain x = waves(601, 5, 4, 3);
    x.values[77] = gap;
    return x.tensor().withModeNames("time", "sensor", "depth", "run").withLabels(1, SENSORS);
  }

  /** Returns a fit with every field: labels, a gap, means, scales, a whole mode, two blocks. */
  static Fit treated() {
    return CoreShape.on(sensors(Double.NaN))
        .missing(Missing.ZERO)
        .center(0)
        .center(3)
        .scale(1)
        .scale(3)
        .limits(RankLimits.none().whole(2))
        .fitCompact(0.01);
  }

  /** Returns waves in a type, with a ball of gaps that is the same along the second mode. */
  public static Tensor gapped() {
    Plain x = waves(9, 3, 8, 7);
    Plain ball =
        Plain.of(x.dims, at -> Math.hypot(at[0] - 4.0, Math.hypot(at[2] - 3.0, at[3] - 5.0)));
    Arrays.setAll(x.values, i -> ball.values[i] < 3 ? Double.NaN : x.values[i]);
    return Layouts.onDisk(x, ElementType.FLOAT32, false, ByteOrder.LITTLE_ENDIAN);
  }

  /** Returns the fit that is kept as a file of version 2. */
  static Fit withGaps() {
    return CoreShape.on(gapped()).missing(Missing.KEEP).center(0).fitCompact(0.01);
  }

  /** Returns a fit with numbers of over 42 bits. */
  static Fit exact() {
    return CoreShape.fitCompact(waves(7, 6, 5).tensor(), 1e-26);
  }

  /** Returns a fit with more than one block of reflections, and a sparse core. */
  static Fit wide() {
    return CoreShape.fitCompact(waves(48, 40, 9).tensor(), 2e-5);
  }

  /** Returns a file with its checksum made right. */
  static byte[] resealed(byte[] file) {
    CRC32 crc = new CRC32();
    crc.update(file, 0, file.length - 4);
    return ByteBuffer.wrap(file).putInt(file.length - 4, (int) crc.getValue()).array();
  }

  public static void assertRefused(Executable call, String words) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    assertTrue(message.contains(words), message);
    assertEquals(1, message.lines().count(), message);
  }
}
