package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Tensor;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import tech.tablesaw.api.Table;

/** How a title names its tensor: by the tensor's name, or else by its mode lengths. */
final class Subject {

  private Subject() {}

  static String title(String what, Tensor x) {
    return title(what, x.name(), x.dims());
  }

  static String title(String what, Fit fit) {
    return title(what, fit.result().origin().tensorName(), fit.dims());
  }

  /** Takes over the subject of a table's title. A table that the user has named lends that name. */
  static String title(String what, Table table) {
    String name = StringUtils.substringBefore(Objects.toString(table.name(), ""), '\n');
    String subject = name.replaceFirst("^.*?: ", "");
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
