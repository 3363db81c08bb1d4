package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

/** Colours that can be read on a white page and on a black one. The page shows through a plot. */
public final class Theme {
  /** As far from white as from black, by the contrast ratio. */
  public static final String INK = "#7a7a7a";

  static final String FAINT = "rgba(128,128,128,0.22)";

  /**
   * Each has a contrast of 3 or more on white and on near black. They were searched for to lie far
   * apart under simulated protanopia, deuteranopia and tritanopia too.
   */
  private static final List<String> COLOURS =
      List.of(
          "#6890d0", "#d47c10", "#00a888", "#b82840", "#9050d8", "#007080", "#e830a8", "#706800",
          "#ac8c60");

  /** Lines that lie on top of each other show through one another's gaps. */
  private static final List<String> DASHES =
      List.of(
          "solid",
          "9px,4px",
          "2px,3px",
          "10px,3px,2px,3px",
          "5px,5px",
          "18px,4px",
          "8px,3px,2px,3px,2px,3px",
          "2px,7px",
          "14px,3px,6px,3px");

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

  /** A solver's place here is its style. */
  private static final List<String> SOLVERS =
      List.of(
          "auto",
          "ip",
          "greedy",
          "rre-greedy",
          "bang-for-buck",
          "brute-force",
          "exact",
          "ptas",
          "grid");

  private Theme() {}

  /**
   * Returns a style of its own for each of some distinct names. A solver has the same one in every
   * plot, and the other names take the styles that are left.
   */
  public static int[] styles(List<String> names) {
    PrimitiveIterator.OfInt free =
        IntStream.iterate(0, style -> style + 1)
            .filter(style -> style >= SOLVERS.size() || !names.contains(SOLVERS.get(style)))
            .iterator();
    return names.stream()
        .mapToInt(name -> SOLVERS.contains(name) ? SOLVERS.indexOf(name) : free.nextInt())
        .toArray();
  }

  public static String colour(int style) {
    return COLOURS.get(Math.floorMod(style, COLOURS.size()));
  }

  /** Where the colours start over, the markers and dashes move on by one. */
  static String symbol(int style) {
    return SYMBOLS.get((style + style / COLOURS.size()) % SYMBOLS.size());
  }

  static String dash(int style) {
    return DASHES.get((style + style / COLOURS.size()) % DASHES.size());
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
          title: {x: 0, xref: 'paper', font: {size: 16}, subtitle: {font: {size: 12}}},
          margin: {l: 70, r: 20, t: 60, b: 55},
          modebar: {bgcolor: 'rgba(0,0,0,0)', color: '%2$s', activecolor: '%3$s'},
          legend: {itemwidth: 48}, hoverlabel: {namelength: -1}, xaxis: %4$s, yaxis: %4$s}}"""
            .formatted(Json.texts(COLOURS), INK, colour(0), axis));
  }
}
