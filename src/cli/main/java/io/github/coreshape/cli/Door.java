package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.FitFiles;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.report.html.FitCard;
import io.github.coreshape.saved.FitArrays;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** What the Python package calls: the command {@code fit}, on a file or on a tensor in memory. */
public final class Door {
  /**
   * A fit, with what the command would print.
   *
   * @param json the object of {@code --json}
   * @param notes what goes to standard error, a line each
   */
  public record Reply(Fit fit, String json, String notes) {
    /** Returns the arrays by their names in a saved fit. */
    public Map<String, Tensor> arrays() {
      return FitArrays.of(fit.decomposition());
    }

    /** Returns the card that a notebook shows. */
    public String html() {
      return FitCard.of(fit).html();
    }
  }

  private Door() {}

  /** Allocates a tensor for Python to fill. */
  public static Tensor allocate(ElementType type, boolean columnMajor, long[] dims) {
    return Tensor.of(NdArray.zeros(type, columnMajor, dims));
  }

  /** Returns the memory of a tensor that was just allocated or computed. */
  public static Block memory(Tensor x) {
    return ((Storage.InMemory) Tensors.array(x).storage()).block();
  }

  /** Runs {@code fit} with these words. A tensor that is given takes the place of INPUT. */
  public static Reply fit(@Nullable Tensor given, String[] words) {
    FitCommand command = new FitCommand();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    CommandLine line =
        Main.commandLine(command).setOut(new PrintWriter(out)).setErr(new PrintWriter(err));
    try {
      line.parseArgs(ArrayUtils.insert(0, words, "fit", "--json"));
      return new Reply(command.fit(given), out.toString(), err.toString());
    } catch (ParameterException e) {
      throw Main.refusal(e);
    } finally {
      Memory.setLimit(0); // --memory was for this call alone.
    }
  }

  /** Saves a fit, under a name that tells what it is. */
  public static void save(Fit fit, String file) {
    Subcommand.checkEnding(Path.of(file), ".npz", ".csz");
    FitFiles.write(fit, Path.of(file));
  }

  /** Opens a saved fit. */
  public static Reply load(String file) {
    Fit fit = FitFiles.read(Path.of(file));
    return new Reply(fit, JsonText.of(FitAnswer.keys(fit, fit.bytes())), "");
  }
}
