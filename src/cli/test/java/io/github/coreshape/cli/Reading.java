package io.github.coreshape.cli;

import io.github.coreshape.tensor.Tensor;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/** Reads a tensor as a command does, from the words that name a file and its options. */
public final class Reading {
  private Reading() {}

  public static Tensor of(List<String> words, Writer notes) {
    FitCommand command = new FitCommand();
    Main.commandLine(command)
        .setErr(new PrintWriter(notes))
        .parseArgs(ArrayUtils.insert(0, words.toArray(String[]::new), "fit"));
    return command.input.read(null, command);
  }
}
