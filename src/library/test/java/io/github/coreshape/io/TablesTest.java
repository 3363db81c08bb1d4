package io.github.coreshape.io;

import static io.github.coreshape.io.Fixtures.assertRefused;
import static io.github.coreshape.io.Fixtures.assertSameEntries;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.TensorFiles;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.io.table.CsvFiles;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.DateColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Tables as people save them: the same tensor as from a clean file, or a refusal with the cause.
 */
class TablesTest {
  private static final String CLEAN =
      """
      city,day,sales
      Köln,2024-01-02,1234.5
      Köln,2024-01-15,-2.25
      Oslo,2024-01-02,3
      Oslo,2024-01-15,40000
      """;
  private static final Tensor EXPECTED = Tensor.of(new double[] {1234.5, -2.25, 3, 40000}, 2, 2);

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();
  private final ReadOptions options = ReadOptions.defaults().forShell().notes(notes::add);

  private Tensor read(String text) throws IOException {
    return read(text, options);
  }

  private Tensor read(String text, ReadOptions given) throws IOException {
    return TensorFiles.read(Files.writeString(folder.resolve("x.csv"), text), given);
  }

  private Tensor readTns(String text) throws IOException {
    return TensorFiles.read(Files.writeString(folder.resolve("x.tns"), text), options);
  }

  static Stream<String> spellings() {
    String german = CLEAN.replace(',', ';').replace('.', ',');
    return Stream.of(
        CLEAN,
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n\n,,,\n"),
        CLEAN.replace(",", " ,\u00a0"),
        CLEAN.replace(',', '\t'),
        CLEAN.replace(",", "   "),
        CLEAN.replaceAll("[^,\n]+", "\"$0\""),
        CLEAN.replaceAll("(?m)^", ","),
        CLEAN
            .replace("1234.5", "\"1,234.5\"")
            .replace("40000", "4.0E+04")
            .replace("-2.", "\u22122."),
        CLEAN.replace("Oslo,2024-01-15", "OSLO,2024-01-15"),
        CLEAN.replace("2024-01-02", "2.1.2024").replace("2024-01-15", "15.1.2024"),
        CLEAN.substring(CLEAN.indexOf('\n') + 1),
        "Sales, by city\nExported today,,\n\n" + CLEAN,
        "# " + CLEAN + "# The end\n",
        "```csv\n" + CLEAN + "```\n",
        german,
        "sep=;\n" + german.replace("40000", "40.000").replace("1234", "1\u00a0234"));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void spellingsGiveOneTensor(String text) throws IOException {
    Tensor x = read(text);
    assertSameEntries(EXPECTED, x);
    assertEquals(List.of("Köln", "Oslo"), x.labels().labels().get(0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "X-UTF-32LE-BOM"})
  void unicodeNeedsNoOption(String encoding) throws IOException {
    Path file = Files.writeString(folder.resolve("x.txt"), CLEAN, Charset.forName(encoding));
    assertEquals("Köln", TensorFiles.read(file).labels().label(0, 0));
  }

  @Test
  void aCodePageIsAskedForOnlyWhereItMatters() throws IOException {
    Charset western = Charset.forName("windows-1252");
    Path file = Files.writeString(folder.resolve("x.csv"), CLEAN, western);
    assertRefused(() -> TensorFiles.read(file, options), "Line 2", "--encoding");
    assertEquals("Köln", TensorFiles.read(file, options.encoding(western)).labels().label(0, 0));
    Files.writeString(file, "Umsätze\n" + CLEAN.replace("ö", "oe"), western);
    assertSameEntries(EXPECTED, TensorFiles.read(file, options));
  }

  @Test
  void aMarkThatMayGroupThousandsIsAskedFor() throws IOException {
    String text = "1,234;5\n6;7,500\n";
    assertRefused(() -> read(text), "\"1,234\" on line 1", "--decimal");
    assertEquals(1.234, read(text, options.decimal(Decimal.COMMA)).get(0, 0));
    assertEquals(1234, read(text, options.decimal(Decimal.POINT)).get(0, 0));
    assertEquals(1.234, read("1.234,5\n6,7.500\n").get(0, 0));
  }

  @Test
  void aLaterValueSettlesTheMarkOfEarlierOnes() throws IOException {
    assertArrayEquals(
        new double[] {1001, -7.5, 0.5, 2003}, read("1.001;-7,500\n0,5;2.003\n").toArray());
    assertArrayEquals(
        new double[] {1.001, -7500, 0.5, 2.003}, read("1.001;-7,500\n0.5;2.003\n").toArray());
    assertEquals(1.234e-5, read("1.234e-5;5\n6;7,500\n").get(0, 0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "1.5;2/3;4,5 => decimal comma",
        "1.5,2/3,4f/5,6 => has \"4f\"",
        "1.5,2,(3)/4,5,6/7,8,9 => has \"(3)\"",
        "about 1.5,2,3/4,5,6/7,8,9 => has \"about 1.5\"",
        "5,2,3/4,5,6/7,8/1,2,3 => Line 3",
        "1,5 200,5/2,5 300,5 => has \"5 200\"",
        "a,b,value/x,y,1,5/x,z,2,5 => cells",
        "a,b,value/x,y,1/\"x,z,2 => never closed",
        "a,b,value/x,y,1/x,y,2 => --aggregate",
        "a,b,value/x,y,1/x,z,2/,,3 => total",
        "a,b,low,high/x,y,1.5,2.5/x,z,3.5,4.5 => --label-columns 2",
        "id,a,value/1,x,1/2,x,1/3,y,1/4,y,1/5,z,1/6,w,1 => --index-columns",
        "0,0,1.5/0,1,2.5/1,0,3.5/1,1,4.5 => --layout long",
        "time,a,b/1,0.5,2.5/2,0.1,1.5/3,0.7,3.5 => --label-columns 1",
        ",400.5,410.5/0.1,3,4/0.2,5,6 => --header-rows 1",
        "day,value/02-03-2024,1/03-01-2024,2/01-02-2024,3 => day or the month",
        "a,b,value => no numbers"
      })
  void whatIsOpenOrWrongIsRefused(String lines, String cause) {
    assertRefused(() -> read(lines.replace('/', '\n')), cause);
  }

  @Test
  void theLayoutOptionSettlesIt() throws IOException {
    String text = "0,0,1.5\n0,1,2.5\n1,0,3.5\n1,1,4.5\n";
    assertArrayEquals(new long[] {2, 2}, read(text, options.layout(Layout.LONG)).dims());
    assertArrayEquals(new long[] {4, 3}, read(text, options.layout(Layout.GRID)).dims());
    assertArrayEquals(new long[] {3, 2}, read(text, options.layout(Layout.LABELLED_GRID)).dims());
  }

  @ParameterizedTest
  @CsvSource({"SUM, 12", "MEAN, 4", "MIN, 1", "MAX, 8", "FIRST, 3", "LAST, 1"})
  void duplicatesAreJoinedAsAsked(Aggregate how, double joined) throws IOException {
    Tensor x = read("key,value\na,NA\na,3\nb,5\na,8\na,\na,1\n", options.aggregate(how));
    assertArrayEquals(new double[] {joined, 5}, x.toArray());
  }

  @Test
  void labelsMayHoldOtherSeparators() throws IOException {
    Tensor x = read("gene,day,level\nsp|1;a,0,1.5\nsp|1;a,1,2.5\nsp|2;b,0,3.5\nsp|2;b,1,4.5\n");
    assertEquals(List.of("sp|1;a", "sp|2;b"), x.labels().labels().get(0));
  }

  @Test
  void absentAndEmptyCellsAreMissing() throws IOException {
    Tensor x = read("a,b,value\nx,u,1\nx,v,\ny,u,2\n");
    assertArrayEquals(new double[] {1, Double.NaN, 2, Double.NaN}, x.toArray());
  }

  @Test
  void namedColumnsSetTheModesInAnyLetterCase() throws IOException {
    Tensor x = read(CLEAN, options.indexColumns("DAY", " city").valueColumn("Sales"));
    assertSameEntries(EXPECTED.permute(1, 0), x);
    assertEquals(List.of("day", "city"), x.labels().names());
    assertRefused(
        () -> read(CLEAN, options.valueColumn("cost")), "no column \"cost\"", "\"sales\"");
  }

  @ParameterizedTest
  @CsvSource({
    "10 9 -1.5, -1.5 9 10",
    "s10 s9 s1, s1 s9 s10",
    "low mid high, low mid high",
    "a A b, a A b",
    "1/13/2024 12/1/2023 2/1/2024, 12/1/2023 1/13/2024 2/1/2024",
    "1-Feb-24 15-Jan-24 3-Dec-23, 3-Dec-23 15-Jan-24 1-Feb-24",
    "2024/2/1 2024/1/15 2023/12/3, 2023/12/3 2024/1/15 2024/2/1",
    "1.2.24 15.1.24 3.12.23, 3.12.23 15.1.24 1.2.24",
    "2024-01-01T10:00 2024-01-01T09:30:15.5, 2024-01-01T09:30:15.5 2024-01-01T10:00"
  })
  void labelsComeInTheirOwnOrder(String given, String sorted) throws IOException {
    Tensor x = read("key,value\n" + given.replace(" ", ",1\n") + ",1\n");
    assertEquals(sorted, String.join(" ", x.labels().labels().get(0)));
  }

  @Test
  void whatIsSkippedOrDoubtfulGetsANote() throws IOException {
    read(CLEAN);
    assertEquals(List.of(), notes);
    read("Sales\n" + CLEAN);
    read("key,value\n1.1,2\n1.10,3\n");
    read("site,a,b\nx,1,2\nTotal,1,2\n");
    assertTrue(notes.toString().matches(".*\"Sales\".*\"1.10\".*\"Total\".*"), notes.toString());
  }

  @Test
  void rowsPastTheFirstAreReadToo() throws IOException {
    String rows =
        IntStream.range(0, 60_000)
            .mapToObj(i -> i / 300 + ";" + i % 300 + ";" + i + "\n")
            .collect(Collectors.joining());
    Tensor x = read("i;j;count\n" + rows + "200;0;0,5\n");
    assertEquals(59_999, x.get(199, 299));
    assertEquals(0.5, x.get(200, 0));
  }

  @Test
  void aTableIsReadLikeItsFile() {
    LocalDate day = LocalDate.of(2024, 1, 2);
    Table table =
        Table.create(
            StringColumn.create("city", "Köln", "Köln", "Oslo", "Oslo"),
            DateColumn.create("day", day.plusDays(13), day, day, day.plusDays(13)),
            DoubleColumn.create("sales", -2.25, 1234.5, 3, 40000));
    assertSameEntries(EXPECTED, TensorFiles.of(table));
    assertEquals("2024-01-15", TensorFiles.of(table).labels().label(1, 1));
    Table grid =
        Table.create(DoubleColumn.create("a", 1234.5, 3), DoubleColumn.create("b", -2.25, 40000));
    assertSameEntries(EXPECTED, TensorFiles.of(grid));
    assertRefused(() -> TensorFiles.of(table.emptyCopy()), "empty");
  }

  @Test
  void sparseTextIsReadAtAnySize() throws IOException {
    Tensor expected = Tensor.of(new double[] {1.5, 0, 0, 0, 0, -2}, 2, 3);
    assertSameEntries(expected, readTns("# A comment\n1 1 1.5\n\n2\t3  -2\r\n"));
    assertSameEntries(expected, readTns("sptensor\n2\n2 3\n2\n1 1 1.5\n2 3 -2\n"));
    assertSameEntries(expected, readTns("2 2\n2 3\n1 1 1.5\n2 3 -2\n"));
    assertEquals(7, readTns("2\n2 7\n1 1 1.5\n").dim(1));
    assertRefused(() -> readTns("2 3\n2 3\n1 1 1.5\n2 3 -2\n"), "has 2 entries", "claims 3");
    assertSameEntries(expected, readTns("0 0 1.5\n1 2 -2\n"));
    assertTrue(notes.get(0).contains("from 0"), notes.toString());
    assertEquals(7, readTns("100000 100000 100000 7\n").get(99_999, 99_999, 99_999));
    assertRefused(() -> readTns("sptensor\n2\n2 3\n1\n3 1 5\n"), "outside the 2x3", "(3, 1)");
    assertRefused(() -> readTns("1 1 5\n1 1 6\n"), "(1, 1)", "--aggregate");
    assertRefused(() -> readTns("ktensor\n2\n2 3\n1\n"), "ktensor");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE"})
  void anEncodingWithoutAMarkIsAskedFor(String name) throws IOException {
    Charset encoding = Charset.forName(name);
    Path file = Files.writeString(folder.resolve("x.txt"), CLEAN, encoding);
    assertRefused(() -> TensorFiles.read(file, options), "--encoding " + name);
    assertSameEntries(EXPECTED, TensorFiles.read(file, options.encoding(encoding)));
  }

  @Test
  void quotesMaySpanLinesOrStandWithinACell() throws IOException {
    Tensor x = read("kind,value\r\n\"two\r\nlines, \"\"quoted\"\"\",1\r\n5\" disk,2\r\n");
    assertEquals(List.of("two\nlines, \"quoted\"", "5\" disk"), x.labels().labels().get(0));
    assertRefused(() -> read("value,kind\n1,a\n2,\"b\n3,c\n"), "Line 3", "never closed");
  }

  @Test
  void aTitleWithANumberInACellIsAskedAbout() throws IOException {
    String text = "A,1.5\nB,3,2.5,1\nC,9,4,2\nD,7,1,8\n";
    assertRefused(() -> read(text), "Line 1", "--empty-rows skip");
    assertEquals(3, read(text, options.emptyRows(ReadOptions.EmptyRows.SKIP)).get(0, 0));
    assertEquals(1.5, read(text.replace("1.5", "1.5,NA,NA")).get(0, 0));
    assertEquals(2, read("Sales in 2024 by shop\n1.5 2\n3 4\n").dim(0));
  }

  @Test
  void aRowMayHaveManyCells() throws IOException {
    String row = "0.5,".repeat(99_999) + "7\n";
    assertEquals(7, read("Title\n" + row + row).get(1, 99_999));
  }

  @ParameterizedTest
  @CsvSource({"1.1, 1.10", "007, 7", "2015, 2015.0"})
  void twoSpellingsOfANumberAreTwoLabels(String one, String other) throws IOException {
    Tensor apart = read("item,site,value\n" + one + ",n,1\n" + other + ",s,2\n");
    assertEquals(List.of(one, other), apart.labels().labels().get(0));
    assertArrayEquals(new double[] {1, Double.NaN, Double.NaN, 2}, apart.toArray());
    assertArrayEquals(
        new double[] {1, 2}, read("item,value\n" + one + ",1\n" + other + ",2\n").toArray());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5,2\n,\n3,4\n",
        "a,b\n3.5,2\n\"\",\"\"\n3,4\n",
        ",\n1.5,2\n3,4\n",
        "1.5\t2\n\t\n3\t4\n",
        "1.5\n\"\"\n3\n"
      })
  void anEmptyRowThatWouldShiftOthersIsAskedAbout(String text) throws IOException {
    assertRefused(() -> read(text), "only empty cells", "--empty-rows");
    assertEquals(2, read(text, options.emptyRows(ReadOptions.EmptyRows.SKIP)).dim(0));
    Tensor x = read(text, options.emptyRows(ReadOptions.EmptyRows.MISSING));
    assertEquals(3, x.dim(0));
    assertEquals(3, x.slice(0, 2).toArray()[0]);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5,2\n\n \n3,4\n,\n,\n",
        "id,a,b\n,,\nx,1.5,2\n,,\ny,3,4\n",
        "Title,\n,\n1.5,2\n3,4\n"
      })
  void otherEmptyRowsChangeNothing(String text) throws IOException {
    assertArrayEquals(new double[] {1.5, 2, 3, 4}, read(text).toArray());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "run,300,310\nunits,,\nDivided by 2,,\n400.5,1.5,2\n402.5,3,4\n",
        "id,a,b\nx,1.5,2\ny,3,4\nSource: a survey\n",
        "1.5,2\n3,4\nSource: a survey,\n"
      })
  void aRemarkIsNoRowOfMissingValues(String text) throws IOException {
    assertRefused(() -> read(text), "remark", "--empty-rows skip");
    assertArrayEquals(
        new double[] {1.5, 2, 3, 4},
        read(text, options.emptyRows(ReadOptions.EmptyRows.SKIP)).toArray());
  }

  @Test
  void labelsThatLookLikeFormulasComeBackAsTheyWereWritten() {
    List<String> labels = List.of("=1+1", "-a", "@b", "'=1+1", "'-5", "-5", "'c");
    Path file = folder.resolve("x.csv");
    CsvFiles.write(
        Table.create(
            StringColumn.create("=key", labels), DoubleColumn.create("value", 1, 2, 3, 4, 5, 6, 7)),
        file);
    assertEquals(
        new ModeLabels(List.of("=key"), List.of(labels)), TensorFiles.read(file, options).labels());
  }

  @Test
  void aToolboxMatrixIsReadInTheOrderThatIsKnown() throws IOException {
    Tensor expected = Tensor.of(new double[] {1, 2, 3, 4, 5, 6}, 2, 3);
    assertSameEntries(expected, read("matrix\n2\n2 3\n1 2 3\n4 5 6\n"));
    String byColumns = "matrix\n2 \n2 3 \n1\n4\n2\n5\n3\n6\n";
    assertRefused(() -> read(byColumns), "--order f", "--order c");
    assertSameEntries(expected, read(byColumns, options.order(ReadOptions.Order.F)));
    assertSameEntries(
        expected, read("matrix\n2\n2 3\n1\n2\n3\n4\n5\n6\n", options.order(ReadOptions.Order.C)));
  }

  @Test
  void aStatedFirstIndexHoldsUnderAnyName() throws IOException {
    String text = "// From GenTen\nsptensor indices-start-at-%s\n2\n2 3\n1\n1 %d 5\n";
    assertEquals(5, read(text.formatted("zero", 2)).get(1, 2));
    assertEquals(5, read(text.formatted("one", 2)).get(0, 1));
    assertRefused(() -> read(text.formatted("one", 0)), "(1, 0)", "counted from 1");
  }

  @Test
  void sparseTextMayHaveMoreCellsThanALongCounts() throws IOException {
    long n = 2_000_000;
    Tensor x = readTns("1 1 1 1 5\n" + (n + " ").repeat(4) + "7\n");
    assertEquals(7, x.get(n - 1, n - 1, n - 1, n - 1));
    assertEquals(2, x.storedEntries());
  }

  @Test
  void aLabelIsNoCommentInQuotesOrInATable() {
    List<String> labels = List.of("a", "# of b", "#c");
    Table table =
        Table.create(StringColumn.create("key", labels), DoubleColumn.create("value", 1, 2, 3));
    CsvFiles.write(table, folder.resolve("x.csv"));
    assertEquals(labels, TensorFiles.read(folder.resolve("x.csv")).labels().labels().get(0));
    assertEquals(labels, TensorFiles.of(table).labels().labels().get(0));
  }
}
