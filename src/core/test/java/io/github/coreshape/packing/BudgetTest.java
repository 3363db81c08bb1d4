package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BudgetTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "100000|100000",
        "100,000|100000",
        "100_000|100000",
        "100k|100000",
        "1.5M|1500000",
        "1e5|100000",
        "2%|20000",
        "2 %|20000",
        "50x|20000",
        "3x|333333",
        "0.57%|5700",
        "1.001k|1001",
        "250%|2500000",
        "9007199254740993|9007199254740993"
      })
  void readsEverySpellingAndItsOwn(String text, long parameters) {
    Budget budget = Budget.parse(text);
    assertEquals(parameters, budget.parameters(1_000_000));
    assertEquals(budget, Budget.parse(budget.toString()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,5%|ambiguous",
        "1,500%|ambiguous",
        "100.000|ambiguous",
        "1.000.000|ambiguous",
        "0|above 0",
        "0%|above 0",
        "-5|above 0",
        "NaN|not a budget",
        "''|not a budget",
        "10MB|not a budget",
        "1,00,000|not a budget",
        "0.02|whole count",
        "1e30|too large"
      })
  void refusesByName(String text, String cause) {
    String message = assertThrows(BadInputException.class, () -> Budget.parse(text)).getMessage();
    assertTrue(message.contains("'" + text + "'") && message.contains(cause), message);
  }

  @Test
  void computesInDecimals() {
    // In doubles, 0.57 * 10000 / 100 and 33 / 1.1 fall just short of 57 and 30.
    assertEquals(57, Budget.percent(0.57).parameters(10_000));
    assertEquals(
        100, Budget.compression(1e25).parameters(1_000_000_000, 1_000_000_000, 1_000_000_000));
    assertEquals(30, Budget.compression(1.1).parameters(33));
    assertEquals(Long.MAX_VALUE, Budget.percent(1e300).parameters(10));
  }

  @Test
  void refusesNumbersOutOfRange() {
    assertThrows(BadInputException.class, () -> Budget.of(0));
    assertThrows(BadInputException.class, () -> Budget.percent(Double.NaN));
    assertThrows(BadInputException.class, () -> Budget.compression(Double.POSITIVE_INFINITY));
  }
}
