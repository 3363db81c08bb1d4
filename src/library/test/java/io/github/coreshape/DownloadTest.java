package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DownloadTest {
  private static final String SHA_256_OF_ABC =
      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

  @Test
  void onlyTheExpectedFileIsKeptAndItIsFetchedOnce(@TempDir Path folder) throws IOException {
    Path served = folder.resolve("served");
    Path kept = folder.resolve("new/kept");
    Download download = new Download(served.toUri().toString(), 3, SHA_256_OF_ABC);
    String message = assertThrows(BadInputException.class, () -> download.to(kept)).getMessage();
    assertTrue(message.contains("save it as " + kept), message);
    for (String wrong : new String[] {"ab", "abd"}) {
      Files.writeString(served, wrong);
      assertThrows(BadInputException.class, () -> download.to(kept));
      assertFalse(Files.exists(kept));
    }
    Files.writeString(served, "abc");
    download.to(kept);
    Files.delete(served);
    assertEquals("abc", Files.readString(download.to(kept)));
  }
}
