package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Progress;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tucker.Hooi;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** The RRE after HOOI at each shape that is asked for. No shape is decomposed twice. */
final class TrueErrors {
  /** A rule's shape, and its time with each decomposition counted at what it first cost. */
  record Choice(Shape shape, double seconds) {}

  private record Trial(double rre, long nanos) {}

  private final PaperPipeline pipeline;
  private final Map<Shape, Trial> trials = new HashMap<>();

  TrueErrors(PaperPipeline pipeline) {
    this.pipeline = pipeline;
  }

  double at(Shape shape) {
    return trials.computeIfAbsent(shape, this::decompose).rre();
  }

  /** Lets a rule choose, given these errors. It may ask from several threads. */
  Choice choice(Function<ToDoubleFunction<Shape>, Shape> rule) {
    Map<Shape, Trial> unused = new HashMap<>(trials);
    long[] reused = {0};
    long start = System.nanoTime();
    Shape shape =
        rule.apply(
            tried -> {
              synchronized (this) {
                Progress.check();
                Trial earlier = unused.remove(tried);
                reused[0] += earlier == null ? 0 : earlier.nanos();
                return at(tried);
              }
            });
    return new Choice(shape, (System.nanoTime() - start + reused[0]) / 1e9);
  }

  private Trial decompose(Shape shape) {
    long start = System.nanoTime();
    Hooi.Result result = pipeline.decompose(shape);
    result.tucker().close();
    return new Trial(result.rre(), System.nanoTime() - start);
  }
}
