package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Tensor;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tech.tablesaw.api.Table;

/** How a title names its tensor: by the tensor's name, or else by its mode lengths. */
final class Subject {
  /** Finds what {@link #inFull} wrote in the name of a table. */
  private static final Pattern IN_FULL =
      Pattern.compile(" on (?:(.+?), )??a (\\d[\\dx]* tensor)", Pattern.DOTALL);

  private Subject() {}

  /** Spells a tensor for the end of a table's name: "Indian Pines, a 145x145x200 tensor". */
  static String inFull(Tensor x) {
    return (x.name().isEmpty() ? "" : x.name() + ", ") + "a " + x;
  }

  static String title(String what, Tensor x) {
    return title(what, x.name(), x.dims());
  }

  static String title(String what, Fit fit) {
    return title(what, fit.result().origin().tensorName(), fit.dims());
  }

  /** A table that the user has named lends that name. */
  static String title(String what, Table table) {
    String name = Objects.toString(table.name(), "");
    Matcher full = IN_FULL.matcher(name);
    String subject = full.find() ? Objects.toString(full.group(1), full.group(2)) : name;
    return subject.isBlank() ? what : what + ": " + subject;
  }

  /** Says how a fit's tensor was centred and scaled, or nothing. */
  static String treatment(Fit fit) {
    return fit.treatment().isEmpty() ? "" : fit.treatment().describe(fit.labels());
  }

  /** Spells a share in per cent, to three digits. */
  static String percent(double share) {
    return Double.isNaN(share) ? "nothing" : Text.number(100 * share, 3) + "%";
  }

  private static String title(String what, String name, long[] dims) {
    return what + ": " + (name.isEmpty() ? Text.dims(dims) + " tensor" : name);
  }
}
