package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

/** Colours that can be read on a white page and on a black one. The page shows through a plot. */
public final class Theme {
  /** As far from white as from black, by the contrast ratio. */
  public static final String INK = "#7a7a7a";

  private static final String FAINT = "rgba(128,128,128,0.22)";

  /** How a line and its points look, and the solver that always looks so. */
  private record Style(String solver, String colour, String dash, String symbol) {}

  /**
   * Each colour has a contrast of 3 or more on white and on near black. They were searched for to
   * lie far apart under simulated protanopia, deuteranopia and tritanopia too. Solvers often agree,
   * so lines show through one another's gaps, and open markers show all that lie on one point.
   */
  private static final List<Style> STYLES =
      List.of(
          new Style("auto", "#6890d0", "solid", "circle"),
          new Style("ip", "#d47c10", "9px,4px", "square-open"),
          new Style("greedy", "#00a888", "2px,3px", "diamond-open"),
          new Style("rre-greedy", "#b82840", "10px,3px,2px,3px", "x-thin-open"),
          new Style("bang-for-buck", "#9050d8", "5px,5px", "triangle-up-open"),
          new Style("brute-force", "#007080", "18px,4px", "circle-open"),
          new Style("exact", "#e830a8", "8px,3px,2px,3px,2px,3px", "cross-thin-open"),
          new Style("ptas", "#706800", "2px,7px", "triangle-down-open"),
          new Style("grid", "#ac8c60", "14px,3px,6px,3px", "star-open"));

  private static final List<String> SOLVERS = STYLES.stream().map(Style::solver).toList();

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
    return STYLES.get(Math.floorMod(style, STYLES.size())).colour();
  }

  /** Returns an empty trace. Where the colours start over, markers and dashes move on by one. */
  static ObjectNode trace(int style) {
    Style shifted = STYLES.get((style + style / STYLES.size()) % STYLES.size());
    return Json.object(
        """
        {type: 'scatter', line: {color: %s, dash: %s, width: 2},
         marker: {color: %1$s, symbol: %s, size: %s, line: {width: %s}}}""",
        colour(style), shifted.dash, shifted.symbol, style == 0 ? 6 : 9, style == 0 ? 0 : 1.5);
  }

  /** Returns the defaults under every figure. */
  static ObjectNode template() {
    String axis =
        """
        {gridcolor: %1$s, zerolinecolor: %1$s, linecolor: %1$s, automargin: true,
         exponentformat: 'power', minexponent: 4, title: {standoff: 10}}""";
    return Json.object(
        """
        {layout: {
          paper_bgcolor: 'rgba(0,0,0,0)', plot_bgcolor: 'rgba(0,0,0,0)', colorway: %s,
          font: {color: %s, size: 13, family: 'system-ui, sans-serif'},
          title: {x: 0, xref: 'paper', font: {size: 16}, subtitle: {font: {size: 12}}},
          margin: {l: 70, r: 20, t: 60, b: 55},
          modebar: {bgcolor: 'rgba(0,0,0,0)', color: %2$s, activecolor: %3$s},
          legend: {itemwidth: 48}, hoverlabel: {namelength: -1}, xaxis: %4$s, yaxis: %4$s}}""",
        STYLES.stream().map(Style::colour).toList(), INK, colour(0), Json.object(axis, FAINT));
  }
}
