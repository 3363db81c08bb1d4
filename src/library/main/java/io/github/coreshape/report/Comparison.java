package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.result.Modes;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A tensor beside a fit of it, both in one unit.
 *
 * @param x the entries, with the best name and labels that either has
 * @param units says in which units both are
 */
record Comparison(Tensor x, Fit fit, String units) {
  /** Checks that the two belong together. A bare array takes the fit's labels and name. */
  static Comparison of(Tensor given, Fit fit) {
    if (!Arrays.equals(given.dims(), fit.dims())) {
      throw new BadInputException(
          "The fit stands for a %s tensor, but this one is %s: pass the tensor that was fitted.",
          Text.dims(fit.dims()), Text.dims(given.dims()));
    }
    boolean bare = given.labels().equals(ModeLabels.plain(given.order()));
    Tensor x = bare ? given.withLabels(fit.labels()) : given;
    IntStream.range(0, x.order()).forEach(mode -> checkSameOrder(x.labels(), fit.labels(), mode));
    String name = x.name().isEmpty() ? fit.result().origin().tensorName() : x.name();
    return new Comparison(x.withName(name), fit, "in the tensor's own units");
  }

  /** Equal lengths do not show that modes or indices were put in another order. */
  private static void checkSameOrder(ModeLabels labels, ModeLabels fitted, int mode) {
    int place = fitted.names().indexOf(labels.names().get(mode));
    if (place >= 0 && place != mode && labels.isNamed(mode)) {
      throw new BadInputException(
          "The tensor has the modes %s, but the fit has %s: pass the tensor that was fitted.",
          labels.names(), fitted.names());
    }
    List<String> own = labels.labels().get(mode);
    List<String> others = fitted.labels().get(mode);
    for (int i = 0; i < Math.min(own.size(), others.size()); i++) {
      if (!Text.normalized(own.get(i)).equals(Text.normalized(others.get(i)))) {
        throw new BadInputException(
            "Index %d of %s is %s in the tensor, but %s in the fit: pass the tensor that was fitted.",
            i, Modes.spell(labels, mode), Text.quote(own.get(i)), Text.quote(others.get(i)));
      }
    }
  }

  boolean isScaled() {
    return !fit.treatment().scaled().isEmpty();
  }

  /** Returns a scaled fit's two as they were fitted, where no unit outweighs the others. */
  Comparison asFitted() {
    if (!isScaled()) {
      return this;
    }
    Tensor treated = Tensor.of(Tensors.array(fit.treatment().apply(x)), x);
    return new Comparison(treated, fit.treated(), Subject.treatment(fit));
  }

  /** Finds a mode by its number, or by the name that the tensor has for it, or else the fit. */
  Ruler ruler(Object mode) {
    return Ruler.of(x, x.mode(String.valueOf(mode)));
  }
}
