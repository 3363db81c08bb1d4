package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.report.plotly.Theme;

/**
 * A drawing of your own, which a notebook shows as the last value of a cell. It is shown as an
 * image, so it runs no script and takes no colour from the page: draw in {@link #INK} and {@link
 * #colour}, which can be read in the light theme and in the dark one.
 *
 * <pre>{@code
 * new Picture("<svg xmlns='http://www.w3.org/2000/svg' width='40' height='40'>"
 *     + "<circle cx='20' cy='20' r='18' fill='" + Picture.colour(0) + "'/></svg>", "A disc")
 * }</pre>
 *
 * @param svg a whole SVG document
 * @param description what it shows, for screen readers and for plain text
 */
public record Picture(String svg, String description) {
  /** The grey of the plots' text. */
  public static final String INK = Theme.INK;

  /** Refuses what a browser would show as a broken image. */
  public Picture {
    if (!svg.contains("<svg") || !svg.contains("http://www.w3.org/2000/svg")) {
      throw new BadInputException(
          "The picture is no SVG document: start it with <svg xmlns='http://www.w3.org/2000/svg'.");
    }
  }

  /** Returns the plots' colours in turn, as {@code #rrggbb}. There are nine. */
  public static String colour(int index) {
    return Theme.colour(index);
  }

  @Override
  public String toString() {
    return description;
  }
}
