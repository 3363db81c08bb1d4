package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** One of the named arrays of a file, not yet read. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Variable(String name, long[] dims, boolean numeric, Messages.Reading<Tensor> reader) {
  /** Reads the array that the options name, or else the only one that holds several numbers. */
  static Tensor read(Path file, List<Variable> all, ReadOptions options) throws IOException {
    if (all.isEmpty()) {
      throw new BadInputException("%s holds no array: save one in it.", file);
    }
    if (options.variable != null) {
      return named(file, all, options.variable).reader.run();
    }
    List<Variable> arrays = all.stream().filter(Variable::isArray).toList();
    if (all.size() == 1) {
      return all.get(0).reader.run();
    }
    if (arrays.size() != 1) {
      throw new BadInputException(
          "%s holds several arrays: pick one of %s with --variable.",
          file, list(arrays.isEmpty() ? all : arrays));
    }
    options.note("%s is the only array of numbers in %s, and was read.", arrays.get(0), file);
    return arrays.get(0).reader.run();
  }

  /** Returns the refusal for an array that is no tensor. */
  static BadInputException notReal(Path file, String name, boolean complex) {
    return new BadInputException(
        complex
            ? "%s in %s holds complex numbers: save their real part or magnitude instead."
            : "%s in %s is no full array of numbers: convert it to one, or pick another with --variable.",
        Messages.quote(name),
        file);
  }

  private static Variable named(Path file, List<Variable> all, String name) {
    String wanted = name.startsWith("/") ? name.substring(1) : name;
    return all.stream()
        .filter(variable -> variable.name.equals(wanted))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "%s has no array %s: pick one of %s with --variable.",
                    file, Messages.quote(name), list(all)));
  }

  private boolean isArray() {
    return numeric
        && Arrays.stream(dims).anyMatch(dim -> dim > 1)
        && Arrays.stream(dims).allMatch(dim -> dim > 0);
  }

  private static String list(List<Variable> variables) {
    return Messages.list(variables.stream().map(Variable::toString).toList());
  }

  @Override
  public String toString() {
    String size = dims.length == 0 ? "one number" : Text.dims(dims);
    return Messages.quote(name) + " (" + (numeric ? size : "no plain array") + ")";
  }
}
