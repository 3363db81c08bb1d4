package io.github.coreshape.cli;

import io.github.coreshape.tensor.Tensor;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import picocli.CommandLine;

/** Reads a tensor as a command does, from the words that name a file and its options. */
public final class Reading {
  private Reading() {}

  public static Tensor of(List<String> words, Writer notes) {
    Input input = new Input();
    parser(input).parseArgs(words.toArray(String[]::new));
    return input.read(new PrintWriter(notes));
  }

  private static CommandLine parser(Input input) {
    CommandLine line = new CommandLine(input).setExpandAtFiles(false);
    Converters.register(line);
    return line;
  }
}
