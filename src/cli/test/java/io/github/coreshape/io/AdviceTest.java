package io.github.coreshape.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.cli.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdviceTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          add --layout labelled-grid.       | add ReadOptions.layout(LABELLED_GRID).
          --decimal point or --decimal comma | ReadOptions.decimal(POINT) or ReadOptions.decimal(COMMA)
          --index-columns can leave it out  | ReadOptions.indexColumns can leave it out
          --index-columns "a $1","b", or    | ReadOptions.indexColumns("a $1", "b"), or
          --index-columns 0,1               | ReadOptions.indexColumns("0", "1")
          as in --encoding windows-1252.    | as in ReadOptions.encoding(Charset.forName("windows-1252")).
          --dims 100x200x30 and --dtype uint8 | ReadOptions.dims(100, 200, 30) and ReadOptions.dtype(UINT8)
          --encoding or not                 | ReadOptions.encoding or not
          the label "a --layout grid" in x  | the label "a --layout grid" in x
          a--layout.csv needs --no-such     | a--layout.csv needs --no-such
          """)
  void flagsBecomeCalls(String shell, String java) {
    assertEquals(java, Advice.inJava(shell));
  }

  @Test
  void everyFlagOfAnInputHasItsCall() {
    assertTrue(Reading.flags().contains("--variable"));
    Reading.flags().forEach(flag -> assertFalse(Advice.inJava(flag).contains("--"), flag));
  }
}
