package io.github.coreshape.fit.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.cp.CpFormat;
import io.github.coreshape.fit.nonnegative.NonNegativeFormat;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.util.List;
import java.util.Locale;

/** Reads the name of a format. This is the one place where Tucker, CP and trees part ways. */
public final class Formats {
  private static final String BEST = "best";

  private static final List<Solver> SOLVERS_OF_TREES =
      List.of(Solver.AUTO, Solver.EXACT, Solver.GRID, Solver.BRUTE_FORCE);

  private Formats() {}

  /** Returns a format for tensors of these lengths, and refuses options that it would ignore. */
  public static Format parse(String text, long[] dims, Options options) {
    String name = text.strip().toLowerCase(Locale.ROOT);
    if (name.equals(Tucker.FORMAT)) {
      return options.nonNegative() ? new NonNegativeFormat(options) : new TuckerFormat(options);
    } else if (name.equals(Cp.FORMAT)) {
      return new CpFormat(options);
    } else if (options.nonNegative()) {
      throw new BadInputException(
          "Only the formats tucker and cp can be fitted non-negative: leave out the format %s.",
          name);
    }
    Format format =
        name.equals(BEST) ? new BestFormat(options, true) : TreeFormat.named(name, dims, options);
    if (!options.limits().isEmpty() || !options.hooi().equals(Hooi.standard())) {
      throw new BadInputException(
          "Rank limits and HOOI settings are for the format tucker: leave them out for %s.", name);
    }
    if (!SOLVERS_OF_TREES.contains(options.solver())) {
      throw new BadInputException(
          "The solver %s serves only the format tucker: for %s take auto, exact, grid or"
              + " brute-force.",
          options.solver(), name);
    }
    return format;
  }
}
