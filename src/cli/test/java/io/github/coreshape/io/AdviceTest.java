package io.github.coreshape.io;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.coreshape.io.file.Advice;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdviceTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          add --layout labelled-grid.        | add ReadOptions.defaults().layout(ReadOptions.Layout.LABELLED_GRID).
          --header-rows 1 --label-columns 2  | ReadOptions.defaults().headerRows(1).labelColumns(2)
          --index-columns "a $1","b", or     | ReadOptions.defaults().indexColumns("a $1", "b"), or
          --dims 100x200x30 for it           | ReadOptions.defaults().dims(100, 200, 30) for it
          the label "a --layout grid" in x   | the label "a --layout grid" in x
          a--layout.csv needs --no-such 1    | a--layout.csv needs --no-such 1
          """)
  void flagsBecomeCalls(String shell, String java) {
    assertEquals(java, Advice.inJava(shell, ReadOptions.defaults()));
  }
}
