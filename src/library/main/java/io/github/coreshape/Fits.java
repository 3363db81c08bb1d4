package io.github.coreshape;

import io.github.coreshape.base.Text;
import io.github.coreshape.result.Shares;
import io.github.coreshape.result.Shares.Share;
import io.github.coreshape.saved.ManyFitFiles;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/**
 * The fits of many tensors under one budget. A tensor that is stored as it is has a fit whose core
 * is the tensor, with no factor.
 *
 * <pre>{@code
 * Fits fits = CoreShape.fitAll(Map.of("a", a, "b", b), Budget.percent(10));
 * Tucker ofA = fits.byName().get("a").tucker();
 * fits.save(Path.of("fits.npz"));
 * }</pre>
 *
 * @param shares all this as the library holds it, which is no part of the API
 * @param input the file that the tensors came from, if any
 */
public record Fits(Shares shares, @Nullable Path input) {
  /** Returns the fit of each chosen tensor. */
  public Map<String, Fit> byName() {
    Map<String, Fit> fits = new LinkedHashMap<>();
    shares.all().forEach(share -> fits.put(share.name(), new Fit(share.fit())));
    return fits;
  }

  /** Returns the count of numbers that all fits store. */
  public long parameters() {
    return shares.parameters();
  }

  /** Returns the mean of the tensors' RREs (the squared ratios), weighted if they were. */
  public double meanRre() {
    return shares.meanRre();
  }

  /** Returns the RRE of all entries together, in which a tensor counts by its squared norm. */
  public double totalRre() {
    return shares.totalRre();
  }

  /**
   * Returns a mean RRE that no Tucker decompositions within the budget are below, whichever modes
   * they keep whole besides those that were asked for. Without a budget it holds for this size.
   */
  public double meanRreLowerBound() {
    return shares.lowerBound();
  }

  /** Returns what the user should know, a sentence each. */
  public List<String> notes() {
    return shares.notes();
  }

  /** Returns a row for each tensor. The last two columns are for equal shares, without HOOI. */
  public Table table() {
    return Rows.of(shares.all())
        .column("name", Share::name)
        .column("dims", share -> Text.dims(share.fit().dims()))
        .column("shape", share -> share.fit().shape())
        .column("entries", Share::entries)
        .column("parameters", share -> share.fit().parameters())
        .column("rre", share -> share.fit().rre())
        .column(
            "equal_parameters", share -> (long) (shares.equalShare() * (double) share.entries()))
        .column("equal_rre", Share::equalRre)
        .table(toString());
  }

  /** Plots where the budget went: the share of each tensor that is kept, beside an equal one. */
  public Figure plot() {
    return SharePlot.of(table());
  }

  /**
   * Saves the fits as an .npz file, with the other arrays of the file that they came from.
   *
   * @param leaveOut patterns for other arrays that are not to be saved. Any that cannot be read as
   *     real numbers must be among them.
   */
  public void save(Path file, String... leaveOut) {
    ManyFitFiles.write(shares, input, List.of(leaveOut), file);
  }

  /**
   * Rebuilds saved fits into a .safetensors or .npz file of the original names, shapes and types.
   */
  public static void restore(Path saved, Path out) {
    ManyFitFiles.restore(saved, out);
  }

  @Override
  public String toString() {
    return ("%s %s in %s of %s numbers. Mean RRE %s; truncating to equal shares gives %s; no ranks"
            + " within the budget can be below %s, even by giving up some tensors. The worst tensor is"
            + " \"%s\", with RRE %s. All entries together have RRE %s.")
        .formatted(
            Text.count(shares.all().size()),
            shares.all().size() == 1 ? "tensor" : "tensors",
            Text.count(parameters()),
            Text.count(shares.all().stream().mapToLong(Share::entries).sum()),
            Text.number(meanRre()),
            Text.number(shares.mean(Share::equalRre)),
            Text.lowerBound(meanRreLowerBound()),
            shares.worst().name(),
            Text.number(shares.worst().fit().rre()),
            Text.number(totalRre()));
  }
}
