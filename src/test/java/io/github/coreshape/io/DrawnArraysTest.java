package io.github.coreshape.io;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DrawnArraysTest {
  @TempDir Path folder;

  @Test
  void arrays() throws IOException, InterruptedException {
    Differential.check(Differential.draw("draw_arrays", 20, folder));
  }

  @Test
  void hdf5() throws IOException, InterruptedException {
    Differential.check(Differential.draw("draw_hdf5", 20, folder));
  }
}
