package io.github.coreshape.cli;

import io.github.coreshape.tensor.Tensor;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;

/** Reads a tensor as a command does, from the words that name a file and its options. */
public final class Reading {
  private Reading() {}

  public static Tensor of(List<String> words, Writer notes) {
    FitCommand command = new FitCommand();
    Main.commandLine(command).getSubcommands().get("fit").parseArgs(words.toArray(String[]::new));
    return command.input.read(null, new PrintWriter(notes));
  }
}
