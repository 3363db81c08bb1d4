package io.github.coreshape.io;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cli.Reading;
import io.github.coreshape.tensor.Tensor;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Does what a user does: types each option that a refusal advises, until a tensor comes. */
final class Advised {
  private static final String QUOTED = "\"[^\"]*\"";
  private static final String FLAG = "--[a-z-]+ (?:" + QUOTED + "(?:," + QUOTED + ")*|[\\w-]+)";
  private static final Pattern CHOICE = Pattern.compile(FLAG + "(?: " + FLAG + ")*");

  private Advised() {}

  /** Returns each way through the questions, as its words, with the tensor that it ends in. */
  static Map<List<String>, Tensor> readings(List<String> words) {
    Map<List<String>, Tensor> readings = new LinkedHashMap<>();
    try {
      readings.put(words, Reading.of(words, Writer.nullWriter()));
    } catch (BadInputException e) {
      List<String> choices =
          CHOICE.matcher(e.getMessage()).results().map(MatchResult::group).toList();
      if (choices.isEmpty()) {
        throw new AssertionError(words + " ends in: " + e.getMessage(), e);
      }
      for (String choice : choices) {
        List<String> more = new ArrayList<>(words);
        Arrays.stream(choice.split(" (?=--)"))
            .forEach(flag -> more.addAll(List.of(flag.replace("\"", "").split(" ", 2))));
        readings.putAll(readings(more));
      }
    }
    return readings;
  }
}
