package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.ROOT;
import static io.github.coreshape.io.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.table.CsvFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class WritingTest {
  @TempDir Path folder;

  @Test
  void aFailedWriteLeavesTheEarlierFileAndNothingElse() throws IOException {
    Path file = Files.writeString(folder.resolve("out"), "earlier");
    AtomicFiles.Content failing =
        out -> {
          out.write(new byte[1 << 20]);
          assertEquals("earlier", Files.readString(file), "A kill now must find it whole.");
          throw new IOException("No space left on device");
        };
    assertRefused(() -> AtomicFiles.write(file, failing), "No space left", "unchanged");
    assertEquals("earlier", Files.readString(file));
    try (Stream<Path> files = Files.list(folder)) {
      assertEquals(List.of(file), files.toList());
    }
  }

  @Test
  void targetsAreCheckedBeforeTheWork() throws IOException {
    Path input = Files.writeString(folder.resolve("in.npy"), "input");
    Path link = Files.createLink(folder.resolve("hard"), input);
    assertRefused(() -> AtomicFiles.checkTarget(folder.resolve("./in.npy"), input), "overwrite");
    assertRefused(() -> AtomicFiles.checkTarget(link, input), "overwrite");
    assertRefused(() -> AtomicFiles.checkTarget(folder), "is a folder");
    assertRefused(() -> AtomicFiles.checkTarget(folder.resolve("no/out")), "no folder");
  }

  @Test
  void permissionsAndLinksAreThoseOfAnOrdinaryWrite() throws IOException {
    assumeTrue(
        Files.getFileStore(folder).supportsFileAttributeView("posix"), "Skipped: not POSIX.");
    Path file = folder.resolve("out");
    AtomicFiles.write(file, out -> out.write('a'));
    Path ordinary = Files.writeString(folder.resolve("ordinary"), "");
    assertEquals(Files.getPosixFilePermissions(ordinary), Files.getPosixFilePermissions(file));
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), file);
    assertRefused(() -> AtomicFiles.checkTarget(link, file), "overwrite");
    AtomicFiles.write(link, out -> out.write('b'));
    assertEquals("b", Files.readString(file));
    assertEquals("rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(file)));
  }

  @Test
  void aWrittenTensorHasTheBytesThatNumpyWrites() throws IOException {
    Path file = folder.resolve("x.npy");
    TensorFiles.write(TensorFiles.read(ROOT.resolve("same/fortran-big.npy")), file);
    assertEquals(-1, Files.mismatch(ROOT.resolve("same/c.npy"), file));
  }

  @Test
  void csvKeepsTextAsTextAndNumbersInFull() throws IOException {
    Table table =
        Table.create(
            StringColumn.create("=name", "=1+1", "-5", "a,\"b\"", "@x"),
            DoubleColumn.create("rre", 0.1 + 0.2, -1e-200, Double.NaN, 2));
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      CsvFiles.write(table, folder.resolve("t.csv"));
    } finally {
      Locale.setDefault(before);
    }
    assertEquals(
        List.of(
            "'=name,rre",
            "'=1+1,0.30000000000000004",
            "-5,-1.0E-200",
            "\"a,\"\"b\"\"\",",
            "'@x,2.0"),
        Files.readAllLines(folder.resolve("t.csv")));
  }
}
