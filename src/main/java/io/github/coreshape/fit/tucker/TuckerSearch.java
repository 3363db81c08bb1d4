package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import java.util.function.IntUnaryOperator;

/** The Tucker decompositions of one tensor. */
@Internal
@SuppressWarnings("try") // A progress line only has to exist.
public record TuckerSearch(Tensor tensor, Options options) implements Search {
  /** A search for an error computes all singular values of modes up to this long. */
  private static final int SHORT_MODE = 2048;

  @Override
  public Fit within(long budget) {
    return new PaperPipeline(tensor, options.limits(), options.hooi(), budget)
        .run(options.solver(), options.epsilon(), budget)
        .fit();
  }

  @Override
  public Fit atShape(Shape shape) {
    ShapeSpace space = new ShapeSpace(tensor.dims(), options.limits());
    space.checkShape(shape);
    long size = space.cost(shape.toArray());
    PaperPipeline pipeline = new PaperPipeline(tensor, options.limits(), options.hooi(), size);
    return PaperPipeline.fit(pipeline.hosvd(), pipeline.decompose(shape), Fit.GIVEN_SHAPE, size);
  }

  @Override
  public Fit reaching(double maxRre) {
    try (Progress progress = Progress.of("Searching for the smallest fit", 0)) {
      // The ranks are not known yet. A long mode starts with a few vectors and gets more on demand.
      IntUnaryOperator counts = mode -> tensor.dim(mode) <= SHORT_MODE ? SHORT_MODE : 32;
      Hosvd hosvd = new Hosvd(tensor, options.limits(), counts, Precision.DOUBLE);
      if (maxRre < Spectrum.RESIDUAL_BELOW && !hosvd.showsExactRank()) {
        hosvd = new Hosvd(tensor, options.limits(), counts, Precision.QR);
      }
      Hooi.Result result = TuckerLadder.reaching(hosvd, maxRre, options.hooi());
      return PaperPipeline.fit(hosvd, result, Solver.AUTO.toString(), result.tucker().parameters());
    }
  }
}
