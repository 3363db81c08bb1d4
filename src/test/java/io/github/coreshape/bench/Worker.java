package io.github.coreshape.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.CoreShape;
import io.github.coreshape.fit.tucker.PaperPipeline;
import io.github.coreshape.io.TensorFiles;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.StHosvd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Runs one task of coreshape in a JVM of its own, as peers.py does for the peers: TASK FILE
 * ARGUMENT. The task {@code once} is timed cold, with loading, under a memory limit in bytes.
 */
final class Worker {
  private Worker() {}

  public static void main(String[] args) throws IOException {
    boolean once = args[0].equals("once");
    Memory.setLimit(once ? Long.parseLong(args[3]) : 0);
    long opened = System.nanoTime();
    Tensor x = TensorFiles.read(args[1]);
    double best = Double.POSITIVE_INFINITY;
    double total = 0;
    Object result = null;
    for (int run = 0; run < (once ? 1 : 40) && (run < 4 || total < 5) && total < 40; run++) {
      // A new view has forgotten its norm, so every run does all of the work.
      Tensor fresh = x.withLabels(x.labels());
      long start = once ? opened : System.nanoTime();
      result = run(once ? "auto" : args[0], fresh, args[2]);
      double seconds = (System.nanoTime() - start) / 1e9;
      best = Math.min(best, seconds);
      total += seconds;
    }
    String status = Files.readString(Path.of("/proc/self/status"));
    long peak = 1024 * Long.parseLong(status.replaceAll("(?s).*VmHWM:\\s*(\\d+).*", "$1"));
    Measure measure =
        result instanceof Decomposition fit
            ? new Measure(best, peak, fit.rre(x), fit.shape().toString(), fit.parameters())
            : new Measure(best, peak, 0, String.valueOf(result), 0);
    System.out.println(new ObjectMapper().writeValueAsString(measure));
  }

  private static Object run(String task, Tensor x, String argument) {
    return switch (task) {
      case "shape" -> {
        long budget = Long.parseLong(argument);
        PaperPipeline fitter = new PaperPipeline(x, RankLimits.none(), Hooi.standard(), budget);
        yield PackingSolvers.exact().solve(fitter.hosvd().packing(budget)).shape();
      }
      case "st-hosvd" -> StHosvd.of(x, Shape.parse(argument));
      case "max-rre" -> CoreShape.fitMaxRre(x, Double.parseDouble(argument)).decomposition();
      case "tt", "ht" -> CoreShape.on(x).format(task).fit(Budget.parse(argument)).decomposition();
      default ->
          CoreShape.on(x).solver(Solver.named(task)).fit(Budget.parse(argument)).decomposition();
    };
  }
}
