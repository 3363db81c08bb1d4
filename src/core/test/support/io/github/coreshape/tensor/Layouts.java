package io.github.coreshape.tensor;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

/** The ways in which one tensor can be stored. */
public final class Layouts {
  private Layouts() {}

  /** Returns small whole numbers, which every element type holds exactly. */
  public static Plain wholeNumbers(Random random, long... dims) {
    return Plain.of(dims, index -> random.nextInt(-50, 51));
  }

  /** Stores whole numbers in a random type, index order and byte order, in memory or on disk. */
  public static Tensor any(Random random, Plain x) {
    ElementType[] types = {
      ElementType.FLOAT64, ElementType.FLOAT64, ElementType.FLOAT32, ElementType.INT16
    };
    ElementType type = types[random.nextInt(types.length)];
    boolean columnMajor = random.nextBoolean();
    ByteOrder order = random.nextBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    if (random.nextInt(3) == 0) {
      return onDisk(x, type, columnMajor, order);
    }
    NdArray array = NdArray.zeros(type, columnMajor, x.dims);
    byte[] bytes = x.bytes(type, columnMajor, ByteOrder.nativeOrder()).array();
    ((Storage.InMemory) array.storage()).block().bytes(0, bytes.length).put(bytes);
    return Tensor.of(array);
  }

  public static Tensor onDisk(Plain x, ElementType type, boolean columnMajor, ByteOrder order) {
    try {
      Path file = Files.createTempFile("coreshape", ".raw");
      file.toFile().deleteOnExit();
      Files.write(file, x.bytes(type, columnMajor, order).array());
      return Tensor.of(new NdArray(FileStorage.of(file, 0, type, order), columnMajor, x.dims));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the bytes (rchar) or calls (syscr) of this process's reads, or skips the test. */
  public static long reads(String counter) throws IOException {
    Path counters = Path.of("/proc/self/io");
    assumeTrue(Files.isReadable(counters), "Skipped: this counts reads as Linux does.");
    return Long.parseLong(
        Files.readString(counters).replaceAll("(?s).*" + counter + ": (\\d+).*", "$1"));
  }
}
