package io.github.coreshape.io.table;

import io.github.coreshape.linalg.Block;
import java.util.ArrayList;
import java.util.List;

/** A list of numbers that grows outside the Java heap. */
final class NumberList implements AutoCloseable {
  private static final int BLOCK = 1 << 14;

  private final List<Block> blocks = new ArrayList<>();
  private long size;

  void add(double value) {
    if (size % BLOCK == 0) {
      blocks.add(Block.doubles(BLOCK));
    }
    set(size++, value);
  }

  void set(long at, double value) {
    blocks.get((int) (at / BLOCK)).set(at % BLOCK, value);
  }

  double get(long at) {
    return blocks.get((int) (at / BLOCK)).get(at % BLOCK);
  }

  long size() {
    return size;
  }

  @Override
  public void close() {
    blocks.forEach(Block::close);
  }
}
