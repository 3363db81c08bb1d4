package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.io.function.IORunnable;

/** One of the named arrays of a file, not yet read. Its reader may throw a {@link Flaw}. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Variable(String name, long[] dims, Role role, Messages.Reading<Tensor> reader) {
  /** Whether a variable may be the tensor that a file is about. */
  public enum Role {
    DATA,
    /** Complex numbers or truth values, which are never taken along with other arrays. */
    NOT_REAL,
    /** Numbers that are read only if they are named: coordinates, or another name for data. */
    HELPER,
    /** Text, records and the like. */
    OTHER,
    /** It may be data, but reading it fails. */
    UNREADABLE
  }

  /** Returns a variable that only ever gives a refusal. */
  public static Variable refused(String name, long[] dims, Role role, RuntimeException refusal) {
    Messages.Reading<Tensor> reader =
        () -> {
          throw refusal;
        };
    return new Variable(name, dims, role, reader);
  }

  /** Returns a variable that is no array of numbers. */
  public static Variable other(String name) {
    Flaw flaw = Flaw.unsupported("text or objects", "pick an array of numbers");
    return refused(name, new long[0], Role.OTHER, flaw);
  }

  /** Lists one part of a file. If that fails, the part becomes an unreadable variable. */
  public static void listing(Path file, String name, List<Variable> variables, IORunnable lister) {
    try {
      parsing(
          file,
          name,
          () -> {
            lister.run();
            return variables;
          });
    } catch (BadInputException e) {
      variables.add(refused(name, new long[0], Role.UNREADABLE, e));
    }
  }

  /** Works on one part of a file, which a refusal then names. */
  static <T> T parsing(Path file, String name, Messages.Reading<T> work) {
    return Messages.parsing(Text.quote(name) + " in " + file, work);
  }

  public Tensor read(Path file) {
    return parsing(file, name, reader);
  }

  /** Reads the array that the options name, or else the only one that may be the data. */
  public static Tensor read(Path file, List<Variable> all, ReadOptions options) {
    String wanted = options.variable();
    if (all.isEmpty()) {
      throw new BadInputException("%s holds no array: save one in it.", file);
    } else if (wanted != null) {
      return all.stream()
          .filter(one -> spelling(one.name).equals(spelling(wanted)))
          .max(Comparator.comparing(one -> one.name.equals(wanted)))
          .orElseThrow(() -> choice(file, "no array " + Text.quote(wanted), all))
          .read(file);
    }
    List<Variable> arrays = all.stream().filter(one -> all.size() == 1 || one.mayBeData()).toList();
    if (arrays.isEmpty()) {
      throw choice(file, "no array that is plainly its data", all);
    } else if (arrays.size() > 1) {
      throw choice(file, "several arrays", arrays);
    } else if (all.stream().filter(variable -> variable.role != Role.HELPER).count() > 1) {
      options.note("%s is the only array of data in %s, and is read.", arrays.get(0), file);
    }
    return arrays.get(0).read(file);
  }

  /** A path may start with a slash, and an accent may be a character of its own or not. */
  private static String spelling(String name) {
    return Text.normalized(name.replaceFirst("^/", ""));
  }

  private boolean mayBeData() {
    boolean data = role == Role.DATA || role == Role.NOT_REAL;
    return role == Role.UNREADABLE || (data && Dims.cells(dims) > 1);
  }

  private static BadInputException choice(Path file, String what, List<Variable> variables) {
    String example =
        variables.stream()
            .filter(one -> one.role != Role.OTHER && one.role != Role.UNREADABLE)
            .filter(one -> one.name.matches("[^\"$`\\\\!\\p{C}]{1,200}")) // It is safe in a shell.
            .map(one -> ", as in --variable \"" + one.name + '"')
            .findFirst()
            .orElse("");
    List<String> all = variables.stream().map(Variable::toString).toList();
    return new BadInputException(
        "%s holds %s: pick one of %s%s.", file, what, Messages.list(all), example);
  }

  @Override
  public String toString() {
    String about =
        switch (role) {
          case DATA, NOT_REAL, HELPER -> dims.length == 0 ? "one number" : Text.dims(dims);
          case OTHER -> "no plain array";
          case UNREADABLE -> "unreadable";
        };
    return Text.quote(name) + " (" + about + ")";
  }
}
