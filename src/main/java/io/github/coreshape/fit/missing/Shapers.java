package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.tree.BestFormat;
import io.github.coreshape.fit.tree.Formats;
import io.github.coreshape.fit.tree.TreeFormat;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;

/** The fits of complete tensors that propose ranks and first values. None proves a bound. */
final class Shapers {
  private final String name;
  private final Options options;
  private final long[] dims;

  Shapers(Format format, Options options, long[] dims) {
    this.options = options.withoutBound();
    this.dims = dims;
    if (format instanceof TreeFormat tree) {
      name = tree.name();
    } else if (format instanceof TuckerFormat || format instanceof BestFormat) {
      name = format instanceof BestFormat ? "best" : Fit.TUCKER;
    } else {
      throw new IllegalArgumentException(format + " has no fit with missing values.");
    }
  }

  /** Returns the format and the solver that the user asked for. */
  Format asked() {
    return Formats.parse(name, dims, options);
  }

  /** Returns the same, but with little refining unless the user named a solver. */
  Format quick() {
    return isFree() ? rough(name) : asked();
  }

  /** Returns the format of a model, whichever was asked for. */
  Format like(Model model) {
    return rough(model.wiring.source.format());
  }

  /**
   * One sweep is enough, as the descent does the refining. Packing alone is not: the noise of the
   * sampling fills the spectra, and it would buy shapes such as 1x1x11.
   */
  private Format rough(String format) {
    Options quick = options.with(Solver.AUTO);
    return Formats.parse(
        format, dims, format.equals(Fit.TUCKER) ? quick.with(new Hooi(1, 0)) : quick);
  }

  String solver() {
    return options.solver().toString();
  }

  /** Tells whether the user left the choice of the ranks open, naming no solver. */
  boolean isFree() {
    return options.solver() == Solver.AUTO;
  }

  /** Returns a size that pays for the smallest ranks, with the inner nodes of any tree. */
  long leastSize() {
    ShapeSpace space = new ShapeSpace(dims, options.limits());
    return ShapeSpace.plus(space.cost(space.smallest()), dims.length);
  }
}
