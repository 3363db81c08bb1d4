package io.github.coreshape.io;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DrawnArraysTest {
  @Test
  void readsWhatTheLibrariesRead(@TempDir Path folder) throws IOException, InterruptedException {
    Differential.check(Differential.draw("draw_arrays", 20, folder));
  }
}
