package io.github.coreshape.io.stream;

import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.nio.ByteOrder;

/** A tensor's entries as they lie in memory. A double would round integers above 2⁵³. */
public final class StoredBytes {
  private static final int RUN = 1 << 13;

  private StoredBytes() {}

  /** Writes the entries if they lie row-major and little-endian, and tells whether they do. */
  public static boolean write(Tensor x, OutputStream out) throws IOException {
    if (!(x.array().storage() instanceof Storage.InMemory memory)
        || !x.array().isRowMajor()
        || !ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN)) {
      return false;
    }
    int width = x.type().bytes();
    byte[] run = new byte[RUN * width];
    for (long done = 0; done < x.size(); done += RUN) {
      int length = (int) Math.min(RUN, x.size() - done) * width;
      try {
        memory.block().bytes(done * width, length).get(run, 0, length);
      } finally {
        Reference.reachabilityFence(memory);
      }
      out.write(run, 0, length);
    }
    return true;
  }
}
