package io.github.coreshape.report.html;

import io.github.coreshape.Fit;
import io.github.coreshape.base.Text;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.report.Tables;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Treated;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tucker.Tucker;
import java.util.List;
import java.util.stream.IntStream;

/** A fit or a decomposition: a drawing of its parts, and each one's share of the stored numbers. */
public final class FitCard {
  private FitCard() {}

  /** Returns a fit's card. Only its verdict speaks of the bound, as that names the conditions. */
  public static Card of(Fit fit) {
    List<Part> parts = Part.of(fit.decomposition(), fit.labels());
    Card card = drawn(fit.verdict() + ".", fit.decomposition(), fit.labels(), parts);
    card.grids(facts(fit), shares(fit.decomposition(), parts));
    fit.notes().forEach(card::paragraph);
    if (fit.candidates().isEmpty()) {
      return card.footnote(TableCard.SQUARED);
    }
    card.and(TableCard.of(Tables.fits(fit.candidates()).setName("The formats that competed")));
    boolean plain =
        fit.candidates().stream().allMatch(it -> it.result().scope().equals(FitScope.PLAIN));
    return card.footnote(plain ? "" : "These figures hold under the conditions of each verdict.");
  }

  /**
   * Returns a decomposition's card, with the entries of its first part, and of others on a click.
   */
  public static Card of(Decomposition decomposition) {
    ModeLabels labels = ModeLabels.plain(decomposition.dims().length);
    List<Part> parts = Part.of(decomposition, labels);
    Card card = drawn(decomposition.toString(), decomposition, labels, parts);
    card.grids(shares(decomposition, parts));
    card.heading(parts.get(0).title()).grids(Corners.of(parts.get(0).values()));
    parts.stream().skip(1).forEach(part -> card.folded(part.title(), Corners.of(part.values())));
    return card;
  }

  private static Card drawn(
      String heading, Decomposition all, ModeLabels labels, List<Part> parts) {
    Card card = new Card().heading(heading);
    return Treated.innerOf(all) instanceof NetworkView view && !(view instanceof Tucker)
        ? card.picture(TreeDrawing.of(view, labels.names()))
        : card.picture(TuckerDrawing.of(all, parts));
  }

  /** Starts with the figure that judges the fit, and says of each error what it is measured on. */
  private static TextGrid facts(Fit fit) {
    TextGrid facts = new TextGrid(1, column -> true);
    fit.validationRre().ifPresent(rre -> facts.row("RRE on held-back entries", Text.number(rre)));
    boolean observedOnly = fit.result().scope().observedOnly();
    String error = observedOnly ? "RRE on observed entries" : "RRE";
    if (fit.treatment().isEmpty()) {
      facts.row(error, Text.number(fit.rre()));
    } else {
      facts.row(error, Text.number(fit.rre()) + ", " + fit.treatment().describe(fit.labels()));
      facts.row("RRE in the original units", Text.number(fit.rreOriginal()));
    }
    // The variance is taken in the original units, where it would speak only of the largest.
    if (fit.treatment().scaled().isEmpty()) {
      String over = observedOnly ? ", of the observed entries" : ", about the overall mean";
      fit.explainedVariance()
          .ifPresent(part -> facts.row("variance explained", Text.number(part) + over));
    }
    String name = fit.result().origin().tensorName();
    String chosen =
        fit.solver().equals(Origin.GIVEN_SHAPE) ? ", as given" : ", chosen by " + fit.solver();
    facts
        .row("tensor", (name.isEmpty() ? "" : name + ", ") + Text.dims(fit.dims()))
        .row("modes", String.join(", ", fit.labels().names()))
        .row("format", fit.decomposition().formatInWords())
        .row("ranks", fit.shape() + chosen);
    if (Treated.innerOf(fit.decomposition()) instanceof Tucker tucker) {
      IntStream.range(0, fit.dims().length)
          .filter(tucker::isWhole)
          .forEach(mode -> facts.row("kept whole", fit.labels().names().get(mode)));
    }
    String share = Text.number(100 / fit.compression()) + "% of the tensor";
    facts.row("numbers stored", Text.count(fit.parameters()) + ", " + share);
    // A compact file spends a few bits on a number, so counting numbers would understate its gain.
    long bytes = fit.bytes().orElse(0);
    String bits = Text.number(8.0 * (double) bytes / Dims.cells(fit.dims())) + " bits an entry";
    return bytes > 0
        ? facts.row("bytes", Text.count(bytes) + ", " + bits)
        : facts.row("compression", Text.number(fit.compression()) + "x");
  }

  private static TextGrid shares(Decomposition decomposition, List<Part> parts) {
    TextGrid grid =
        new TextGrid(1, column -> false).head(List.of("part", "size", "numbers", "share"));
    for (Part part : parts) {
      long size = part.values().size();
      String share = Text.number(100.0 * (double) size / (double) decomposition.parameters(), 3);
      grid.row(part.title(), Text.dims(part.values().dims()), Text.count(size), share + "%");
    }
    return grid;
  }
}
