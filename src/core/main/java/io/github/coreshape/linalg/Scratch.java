package io.github.coreshape.linalg;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One core's reusable buffers, so that a pass over a tensor allocates once. */
public final class Scratch implements AutoCloseable {
  /** What a buffer is for. Each use has its own. */
  public enum Use {
    PANEL,
    STAGE,
    RESULT
  }

  private final @Nullable Block[] blocks = new Block[Use.values().length];
  private final long[] sizes = new long[blocks.length];

  /** Work on one item of a pass. */
  public interface Work {
    void run(int part, long item, Scratch scratch);
  }

  /** Runs a pass as {@link Cores#split} does, with a scratch for each part. */
  public static void split(int parts, long items, Work work) {
    withScratches(parts, work, plain -> Cores.split(parts, items, plain));
  }

  /** Runs a pass as {@link Cores#deal} does, with a scratch for each part. */
  public static void deal(int parts, long items, Work work) {
    withScratches(parts, work, plain -> Cores.deal(parts, items, plain));
  }

  private static void withScratches(int parts, Work work, Consumer<Cores.Work> pass) {
    Scratch[] scratches = new Scratch[parts];
    Arrays.setAll(scratches, part -> new Scratch());
    try {
      pass.accept((part, item) -> work.run(part, item, scratches[part]));
    } finally {
      for (Scratch scratch : scratches) {
        scratch.close();
      }
    }
  }

  /** Returns packed rows, which hold until the next call for the same use. */
  @SuppressWarnings("EnumOrdinal")
  public Matrix matrix(Use use, int rows, int columns) {
    int slot = use.ordinal();
    Block block = blocks[slot];
    if (block == null || sizes[slot] < (long) rows * columns) {
      if (block != null) {
        block.close();
      }
      sizes[slot] = (long) rows * columns;
      block = Block.doubles(sizes[slot]);
      blocks[slot] = block;
    }
    return Matrix.of(block, 0, rows, columns);
  }

  @Override
  public void close() {
    for (Block block : blocks) {
      if (block != null) {
        block.close();
      }
    }
  }
}
