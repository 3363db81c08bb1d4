package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.tree.Formats;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;

/** The fits of complete tensors that propose ranks and first values. None proves a bound. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record CompleteFits(Format format, Options options, long[] dims) {
  /** Returns the format and the solver that the user asked for. */
  Format asked() {
    return format.with(options);
  }

  /** Returns the same, but with little refining unless the user named a solver. */
  Format quick() {
    return isFree() ? rough(format) : asked();
  }

  /** Returns the format of a model, whichever was asked for. */
  Format like(Decomposition model) {
    return rough(Formats.parse(model.format(), dims, Options.DEFAULT));
  }

  /**
   * One sweep is enough, as the descent does the refining. Packing alone is not: the noise of the
   * sampling fills the spectra, and it would buy shapes such as 1x1x11.
   */
  private Format rough(Format kind) {
    return kind.with(options.with(Solver.AUTO).with(new Hooi(1, 0)));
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
