package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.coreshape.base.Internal;
import java.util.List;
import java.util.Map;

/** Colours that can be read on a white page and on a black one. The page shows through a plot. */
@Internal
public final class Theme {
  /** As far from white as from black, by the contrast ratio. */
  public static final String INK = "#7a7a7a";

  static final String FAINT = "rgba(128,128,128,0.22)";

  private static final List<String> COLOURS =
      List.of(
          "#2b87d1", "#e07b00", "#1a9e6e", "#d6456b", "#9467d6", "#a8762f", "#12a5b8", "#8f9a1a",
          "#c95fb8");

  /** Solvers often agree. Open markers of several shapes show all that lie on one point. */
  private static final List<String> SYMBOLS =
      List.of(
          "circle",
          "square-open",
          "diamond-open",
          "x-thin-open",
          "triangle-up-open",
          "circle-open",
          "cross-thin-open",
          "triangle-down-open",
          "star-open");

  private static final Map<String, Integer> SOLVER_STYLES =
      Map.of(
          "auto",
          0,
          "ip",
          1,
          "greedy",
          2,
          "rre-greedy",
          3,
          "bang-for-buck",
          4,
          "brute-force",
          5,
          "exact",
          6,
          "ptas",
          7,
          "grid",
          8);

  private Theme() {}

  /** Returns the style that a solver of this name has in every plot, or else {@code otherwise}. */
  public static int style(String name, int otherwise) {
    return SOLVER_STYLES.getOrDefault(name, otherwise);
  }

  static String colour(int style) {
    return COLOURS.get(style % COLOURS.size());
  }

  static String symbol(int style) {
    return SYMBOLS.get(style % SYMBOLS.size());
  }

  /** Returns the defaults under every figure. */
  static ObjectNode template() {
    String axis =
        """
        {gridcolor: '%1$s', zerolinecolor: '%1$s', linecolor: '%1$s', automargin: true,
         exponentformat: 'power', minexponent: 4, title: {standoff: 10}}"""
            .formatted(FAINT);
    return Json.object(
        """
        {layout: {
          paper_bgcolor: 'rgba(0,0,0,0)', plot_bgcolor: 'rgba(0,0,0,0)', colorway: %s,
          font: {color: '%s', size: 13, family: 'system-ui, sans-serif'},
          title: {x: 0, xref: 'paper', font: {size: 16}}, margin: {l: 70, r: 20, t: 60, b: 55},
          modebar: {bgcolor: 'rgba(0,0,0,0)', color: '%2$s', activecolor: '%3$s'},
          hoverlabel: {namelength: -1}, xaxis: %4$s, yaxis: %4$s}}"""
            .formatted(Json.texts(COLOURS), INK, colour(0), axis));
  }
}
