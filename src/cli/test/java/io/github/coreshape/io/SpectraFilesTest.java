package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.QUIET;
import static io.github.coreshape.io.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.coreshape.SpectraFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpectraFilesTest {
  @TempDir Path folder;

  private SpectraFiles.Spectra read(String lines) throws IOException {
    return SpectraFiles.read(
        Files.writeString(folder.resolve("s.csv"), lines.replace('/', '\n')), QUIET);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mode,index,value/0,1,9/0,2,2.25/0,3,1/1,1,16/1,2,0",
        "Spectra;;//Value; MODE ;Index/0;2;1/16;2;0/1;1;2/2,25;1;1/9;1;0",
        "0,1,9/0,2,2.25/0,3,1/1,1,16/1,2,0",
        "0.000000000000000000e+00 1.000000000000000000e+00 9/0 2 2.25/0 3 1/1 1 16/1 2 0",
        ",mode,index,value/0,0.0,1.0,9/1,0.0,2.0,2.25/2,0.0,3.0,1/3,1.0,1.0,16/4,1.0,2.0,0",
        "mode,value/row,9/row,2.25/Row,1/band,16/band,0",
        "mode,rank,singular value/0,1,3/0,2,1.5/0,3,1/1,1,4/1,2,0",
        "row,band/9,16/2.25,0/1,",
        "index,mode 1,mode 0/1,16,9/2,0,2.25/3,,1",
        ",0,1/0,9,16/1,2.25,0/2,1,",
        "9,2.25,1/16,0",
        "row,9,2.25,1/band,16,0"
      })
  void layoutsGiveOneProblem(String lines) throws IOException {
    SpectraFiles.Spectra spectra = read(lines);
    assertArrayEquals(new long[] {3, 2}, spectra.dims());
    assertArrayEquals(new double[][] {{9, 2.25, 1}, {16, 0}}, spectra.sequences());
  }

  @Test
  void namesThatDifferInNormalFormAreOneMode() throws IOException {
    assertArrayEquals(
        new long[] {3, 1}, read("mode,value/h\u00f6he,9/ho\u0308he,4/H\u00d6HE,1/band,14").dims());
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "mode,value/Row,9/Band,4/Band,5 => mode \"Band\" rises from 4.0 to 5.0",
        "mode,value/1,9/2,-4 => mode \"2\" has the negative",
        "mode,length,value/Row,1,9/Row,1,4 => mode \"Row\" has 2 values",
        "mode,index,value/Row,1,9/Row,3,4 => Line 3",
        "Row,Band/9,4/NA,3/1,2 => mode \"Row\" has a gap"
      })
  void packCallsAModeWhatTheFileCallsIt(String lines, String cause) throws IOException {
    Path file = Files.writeString(folder.resolve("s.csv"), lines.replace('/', '\n'));
    assertRefused(() -> SpectraFiles.read(file, QUIET), cause);
  }

  @Test
  void javaIsAdvisedItsOwnOption() throws IOException {
    Path file = Files.writeString(folder.resolve("s.csv"), "mode;value\n0;9.000\n0;4\n");
    assertRefused(() -> SpectraFiles.read(file), ".decimal(ReadOptions.Decimal.COMMA)");
  }

  @Test
  void aLengthColumnAllowsShortSequences() throws IOException {
    assertArrayEquals(new long[] {100, 7}, read("mode,length,value/0,100,9/0,100,4/1,7,13").dims());
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "mode,index,value/0,1,9/0,3,4 => no index 2",
        "mode,index,value/0,1,9/2,1,4 => no mode 1",
        "mode,index,value/0,1,9/0,1,4 => repeats",
        "mode,index,value/0,1,9/0,2, => Line 3",
        "mode,index,value/0,1,9,5/0,2,4,5 => cells",
        "mode,index,value/0,1.5,9 => \"1.5\"",
        "mode;index;value/0;1;9.000/0;2;4 => --decimal",
        "mode,length,value/0,100,9/0,10,4 => length",
        "9,5/4,1 => rows or its columns",
        "mode,index,value => no values"
      })
  void whatIsOpenOrWrongIsRefused(String lines, String cause) {
    assertRefused(() -> read(lines), cause);
  }

  @Test
  void thePublishedSpectraHaveThePapersLengths() {
    String reference = System.getProperty("coreshape.reference", "");
    assumeTrue(!reference.isEmpty(), "Skipped: coreshape.reference names no folder.");
    Path file = Path.of(reference, "published", "coil-100-spectra.csv");
    assertArrayEquals(new long[] {7200, 128, 128, 3}, SpectraFiles.read(file).dims());
  }
}
