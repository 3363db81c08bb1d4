package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;

/** One of the named arrays of a file, not yet read. */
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

  /** Adds to a list of variables. */
  public interface Lister {
    void list() throws IOException;
  }

  /** Lists one part of a file. If that fails, the part becomes an unreadable variable. */
  public static void listing(Path file, String name, List<Variable> variables, Lister lister) {
    try {
      Messages.reading(
          file,
          () ->
              Messages.parsing(
                  Messages.quote(name) + " in " + file,
                  () -> {
                    lister.list();
                    return variables;
                  }));
    } catch (BadInputException e) {
      variables.add(refused(name, Role.UNREADABLE, e));
    }
  }

  /** Returns a variable that only ever gives a refusal. */
  public static Variable refused(String name, Role role, BadInputException refusal) {
    return new Variable(
        name,
        new long[0],
        role,
        () -> {
          throw refusal;
        });
  }

  /** Reads the array that the options name, or else the only one that may be the data. */
  public static Tensor read(Path file, List<Variable> all, ReadOptions options) throws IOException {
    if (all.isEmpty()) {
      throw new BadInputException("%s holds no array: save one in it.", file);
    }
    if (options.variable() != null) {
      return named(file, all, options.variable()).reader.run();
    }
    List<Variable> arrays =
        all.size() == 1 ? all : all.stream().filter(Variable::mayBeData).toList();
    if (arrays.size() != 1) {
      throw new BadInputException(
          "%s holds %s: %s.",
          file,
          arrays.isEmpty() ? "no array that is plainly its data" : "several arrays",
          choice(arrays.isEmpty() ? all : arrays));
    }
    Tensor x = arrays.get(0).reader.run();
    if (all.stream().filter(variable -> variable.role != Role.HELPER).count() > 1) {
      options.note("%s is the only array of data in %s, and was read.", arrays.get(0), file);
    }
    return x;
  }

  /** Returns the refusal for an array that is no tensor. */
  public static BadInputException notReal(Path file, String name, boolean complex) {
    return new BadInputException(
        complex
            ? "%s in %s holds complex numbers: save their real part or magnitude instead."
            : "%s in %s is no full array of numbers: convert it to one, or pick another.",
        Messages.quote(name),
        file);
  }

  private static Variable named(Path file, List<Variable> all, String name) {
    String wanted = name.startsWith("/") ? name.substring(1) : name;
    return all.stream()
        .filter(variable -> variable.name.equals(wanted))
        .findFirst()
        .or(() -> all.stream().filter(variable -> variable.answersTo(wanted)).findFirst())
        .orElseThrow(
            () ->
                new BadInputException(
                    "%s has no array %s: %s.", file, Messages.quote(name), choice(all)));
  }

  /** Also takes another Unicode form of the name, or a name inside what cannot be read. */
  private boolean answersTo(String wanted) {
    return Normalizer.normalize(name, Normalizer.Form.NFC)
            .equals(Normalizer.normalize(wanted, Normalizer.Form.NFC))
        || (role == Role.UNREADABLE
            && wanted.startsWith(name)
            && wanted.substring(name.length()).matches("(?s)[/.({].*"));
  }

  private boolean mayBeData() {
    return role == Role.UNREADABLE
        || ((role == Role.DATA || role == Role.NOT_REAL)
            && Arrays.stream(dims).anyMatch(dim -> dim > 1)
            && Arrays.stream(dims).allMatch(dim -> dim > 0));
  }

  private static String choice(List<Variable> variables) {
    String example =
        variables.stream()
            .filter(
                one ->
                    one.role != Role.OTHER
                        && one.role != Role.UNREADABLE
                        && one.name.matches("[^\"$`\\\\!\\p{C}]{1,200}"))
            .map(one -> ", as in --variable \"" + one.name + '"')
            .findFirst()
            .orElse("");
    return "pick one of "
        + Messages.list(variables.stream().map(Variable::toString).toList())
        + example;
  }

  @Override
  public String toString() {
    String about =
        switch (role) {
          case DATA, NOT_REAL, HELPER -> dims.length == 0 ? "one number" : Text.dims(dims);
          case OTHER -> "no plain array";
          case UNREADABLE -> "unreadable";
        };
    return Messages.quote(name) + " (" + about + ")";
  }
}
