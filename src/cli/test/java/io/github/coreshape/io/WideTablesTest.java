package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.QUIET;
import static io.github.coreshape.io.Fixtures.assertRefused;
import static io.github.coreshape.io.Fixtures.assertSameEntries;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.io.ReadOptions.Totals;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

/** Labels and totals never become data, and each option that is advised gives its reading. */
class WideTablesTest {
  private static final Tensor CUBE =
      Tensor.of(new double[] {1.5, 7, 3, 2.5, 9, 4, 8.5, 6}, 2, 2, 2);

  @TempDir Path folder;

  private Path file(String lines) throws IOException {
    return Files.writeString(folder.resolve("x.csv"), lines.replace('/', '\n'));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "shop,good,2015,2016/A,x,1.5,7/A,y,3,2.5/B,x,9,4/B,y,8.5,6",
        "shop,good,2015,2016/A,x,1.5,7/B,y,8.5,6/A,y,3,2.5/B,x,9,4",
        "shop,good,2015-01-31,2015-02-28/A,x,1.5,7/,y,3,2.5/B,x,9,4/,y,8.5,6",
        ",shop,good,2015,2016/0,A,x,1.5,7/1,A,y,3,2.5/2,B,x,9,4/3,B,y,8.5,6",
        "shop,code,good,2015,2016/A,a1,x,1.5,7/A,a1,y,3,2.5/B,b1,x,9,4/B,b1,y,8.5,6",
        "shop,good,2015,2016,Total/A,x,1.5,7,8.5/A,y,3,2.5,5.5/A Total,,4.5,9.5,14/B,x,9,4,13/B,y,8.5,6,14.5",
        "good,x,x,y,y/year,2015,2016,2015,2016/shop,,,,/A,1.5,7,3,2.5/B,9,4,8.5,6",
        "Sales,,,,//good,x,x,y,y/year,2016,2015,2016,2015/shop,,,,/A,7,1.5,2.5,3/B,4,9,6,8.5",
        "```csv/good,x,x,y,y/year,2015,2016,2015,2016/shop,,,,/A,1.5,7,3,2.5/B,9,4,8.5,6/```",
        ",x,,y,/shop,low,high,low,high/A,1.5,7,3,2.5/B,9,4,8.5,6",
        ",sales,sales,sales,sales/good,x,x,y,y/year,1,2,1,2/shop,,,,/A,1.5,7,3,2.5/B,9,4,8.5,6",
        "x,x,y,y/low,high,low,high/1.5,7,3,2.5/9,4,8.5,6",
        "shop,good,year,0/A,x,1,1.5/A,x,2,7/A,y,1,3/A,y,2,2.5/B,x,1,9/B,x,2,4/B,y,1,8.5/B,y,2,6",
        "0,1,2,3/A,x,u,1.5/A,x,v,7/A,y,u,3/A,y,v,2.5/B,x,u,9/B,x,v,4/B,y,u,8.5/B,y,v,6",
        "a,b,c,n/A,x,u,1.5/A,x,v,7/A,y,u,3/A,y,v,2.5/B,x,u,9/B,x,v,4/B,y,u,8.5/B,y,v,6/All,,,41.5",
        "shop,good,2015,2016/\u00c5,x,1.5,7/A\u030a,y,3,2.5/B,x,9,4/B,y,8.5,6"
      })
  void layoutsGiveOneTensorUnasked(String lines) throws IOException {
    assertSameEntries(CUBE, TensorFiles.read(file(lines), QUIET));
  }

  @Test
  void levelsNameAndLabelTheirModes() throws IOException {
    Tensor x =
        TensorFiles.read(file("good,x,x,y/year,2016,2015,2015/shop,,,/B,1.5,7,3/A,9,4,8.5"), QUIET);
    assertEquals(List.of("shop", "good", "year"), x.labels().names());
    assertEquals("[[B, A], [x, y], [2015, 2016]]", x.labels().labels().toString());
    assertArrayEquals(new double[] {7, 1.5, 3, Double.NaN, 4, 9, 8.5, Double.NaN}, x.toArray());
  }

  /** Each advised reading is told by its lengths and its first entry. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "2015,2016,2017/1.5,7,3/2.5,9,4 => 2x3 1.5, 3x3 2015",
        "0,1,2/15,7,3/25,9,4 => 2x3 15, 3x3 0",
        "0,1.5,7/1,3,2.5/2,9,4 => 3x2 1.5, 3x3 0",
        "0,2015,2016,2017/1,1.5,7,3/2,2.5,9,4/3,8,1,5 => 3x3 1.5, 3x4 1, 4x3 2015, 4x4 0",
        "id,a,b/101,1.5,7/37,3,2.5/205,9,4.5 => 3x2 1.5, 3x3 101",
        "shop,0/A,1.5/B,7 => 2 1.5, 3x1 0",
        "shop,good,jan,feb/A,x,15,7/A,y,3,25/B,x,9,4/B,y,85,6 => 2x2x2 15, 2x2x4 NaN",
        "shop,good,low,high/A,x,1.5,7.5/A,y,3,2.5/B,x,9,4/B,y,8.5,6 => 2x2x2 1.5, 2x2 7.5",
        "i,j,low,high/0,0,1.5,7.5/0,1,3,2.5/1,0,9,4/1,1,8.5,6 => 2x2x2 1.5, 2x2 7.5, 4x4 0",
        "id,a,b,value/1,x,u,5/2,x,v,7/3,y,u,3/4,y,v,2/5,z,u,9/6,z,v,4 => 3x2 5, 6x3x2 5",
        "shop,a,b/A,1.5,7/B,3,2.5/All,3,7 => 2x2 1.5, 3x2 1.5",
        "id,a,b,c/u,1.5,7,3/v,2.5,9,4/w,8,1,5/World,12,17,12 => 3x3 1.5, 4x3 1.5",
        "site,day,n/A,x,1.5/A,y,7/B,x,3/B,y,2.5/All Saints,,9.5 => 2x2 1.5, 3x3 1.5",
        "shop,good,2015,2016/A,x,1.5,7/A,y,3,2.5/B,x,9,4/B,y,8.5,6/All,,22,3 => 2x2x2 1.5, 3x3x2 1.5",
        "user,page/u,a/u,a/v,b => 2x2 2",
        "shop,a,b/in kg,,/A,1.5,7/B,3,2.5 => 2x2 1.5, 3x2 NaN",
        "shop,a,b/A,1.5,7/B,3,2.5/C,8,4/Mean,4.2,4.5 => 3x2 1.5, 4x2 1.5",
        "name,base,1,2/A,15,7,3/B,25,9,4/C,8,1,6 => 3x2 7, 3x3 15",
        "a,b/K,Pa/1.5,7/0.5,9 => 2x2 1.5",
        "1,234;5/6;7,500 => 2x2 1234, 2x2 1.234",
        "a,b,value/x,y,1/x,y,2 => 1x1 3, 1x1 1.5, 1x1 2"
      })
  void eachAdvisedOptionGivesItsReading(String lines, String readings) throws IOException {
    Path file = file(lines);
    assertRefused(() -> TensorFiles.read(file, QUIET), "--");
    assertEquals(
        readings,
        Advised.readings(List.of(file.toString())).values().stream()
            .map(x -> Text.dims(x.dims()) + " " + Text.number(x.toArray()[0]))
            .collect(Collectors.joining(", ")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "0,1,2,3/4,5,6,7/8,9,10,11 => 3x4",
        "1,2,3,4/2,4,6,8/3,6,9,12 => 3x4",
        "1,2,3/4,5,6/7,8,10 => 3x3",
        "1,2,3/2,4,6/3,6,9/6,12,18 => 4x3",
        "1.5,7,3/2.5,9,4/8,1,5/12,17,12 => 4x3",
        "kind,a,b/AML,1.5,7/CML,3,2.5/ALL,8,1 => 3x2",
        "site,Total rain,Mean wind,snow/A,1.5,7,20/B,3,2.5,1 => 2x3",
        "day,min,mean,max/A,1,4,7/B,3,4,5/C,2,3,4 => 3x3",
        "A,1.5,7,/B,3,2.5,1/C,9,4,2 => 3x3",
        "u,0,0/u,1,1/v,0,1/v,1,0/w,0,1/w,1,1 => 3x2"
      })
  void dataThatOnlyResemblesLabelsIsRead(String lines, String dims) throws IOException {
    assertEquals(dims, Text.dims(TensorFiles.read(file(lines), QUIET).dims()));
  }

  @Test
  void totalsAreLeftOutWithANoteOrKept() throws IOException {
    Path file = file("year,a,b,All/2015,1.5,7,8.5/2016,3,2.5,5.5/All,4.5,9.5,14");
    List<String> notes = new ArrayList<>();
    Tensor x = TensorFiles.read(file, ReadOptions.defaults().notes(notes::add));
    assertArrayEquals(new double[] {1.5, 7, 3, 2.5}, x.toArray());
    assertEquals("[[2015, 2016], [a, b]]", x.labels().labels().toString());
    assertTrue(
        notes.get(0).matches(".*\"All\".*totals\\(ReadOptions.Totals.KEEP\\).*"), notes.toString());
    assertEquals(14, TensorFiles.read(file, QUIET.totals(Totals.KEEP)).get(2, 2));
  }

  @Test
  void subtotalsAreLeftOutToo() throws IOException {
    Path file =
        file(
            "shop,a,b/A,1.5,7/B,3,2.5/North total,4.5,9.5/C,9,4/D,8.5,6/South total,17.5,10/Grand total,22,19.5");
    assertSameEntries(Tensors.viewAs(CUBE, 4, 2), TensorFiles.read(file, QUIET));
  }

  @Test
  void otherMeasurementsAreSkippedOnceOneIsNamed() throws IOException {
    Path file = file("shop,good,low,high/A,x,1.5,7.5/A,y,3,2.5/B,x,9,4/B,y,8.5,6");
    assertArrayEquals(
        new double[] {1.5, 3, 9, 8.5}, TensorFiles.read(file, QUIET.valueColumn("low")).toArray());
  }

  @Test
  void aTotalInLongFormGoesBeforeLabelsAreSortedAndRowsJoined() throws IOException {
    Path file = file("year,good,value/2016,x,3/2015,x,1/Overall,x,4/2016,y,5/2015,y,2/Overall,y,7");
    assertArrayEquals(new double[] {1, 2, 3, 5}, TensorFiles.read(file, QUIET).toArray());
    ReadOptions byYear = QUIET.indexColumns("year").aggregate(ReadOptions.Aggregate.SUM);
    assertArrayEquals(new double[] {3, 8}, TensorFiles.read(file, byYear).toArray());
  }

  @Test
  void aTablesawTableMayBeWide() {
    String text = "shop,good,jan,feb\nA,x,1.5,7\nA,y,3,2.5\nB,x,9,4\nB,y,8.5,6\n";
    Table table = Table.read().csv(text, "sales");
    assertRefused(
        () -> TensorFiles.of(table),
        "ReadOptions.defaults().labelColumns(2)",
        "ReadOptions.defaults().layout(ReadOptions.Layout.LONG)");
    assertSameEntries(CUBE, TensorFiles.of(table, QUIET.labelColumns(2)));
  }

  @Test
  void optionsThatCannotHoldAreRefused() throws IOException {
    Path file = file("shop,good,2015,2016/A,x,1.5,7/A,y,3,2.5/A,x,9,4");
    assertRefused(() -> TensorFiles.read(file, QUIET.headerRows(1)), "second time", "\"A\", \"x\"");
    assertRefused(
        () -> TensorFiles.read(file, QUIET.headerRows(1).labelColumns(4)), "none for values");
    assertRefused(() -> TensorFiles.read(file, QUIET.headerRows(4)), "fewer header rows");
    assertRefused(() -> TensorFiles.read(file, QUIET.labelColumns(2).layout(Layout.LONG)), "wide");
  }
}
