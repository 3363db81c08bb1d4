package io.github.coreshape.report.html;

import io.github.coreshape.report.Picture;
import io.github.coreshape.report.plotly.Ruler;
import java.util.Locale;

/** A drawing in the making. Its {@code currentColor} is the ink of the plots. */
final class Svg {
  /** About the width of a letter, for leaving room. */
  static final int LETTER = 8;

  private static final int LONGEST_NAME = 18;

  private final StringBuilder body = new StringBuilder();

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of every user.
  void append(String format, Object... values) {
    body.append(String.format(Locale.ROOT, format, values));
  }

  void text(double x, double y, String anchor, String markup) {
    append("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>", x, y, anchor, markup);
  }

  /** Cuts a user's name to the length that a drawing has room for. */
  static String shortened(String name) {
    return Ruler.shortened(Html.printable(name), LONGEST_NAME);
  }

  Picture finish(double width, double height, String description) {
    return new Picture(
        String.format(
            Locale.ROOT,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%1$.0f\" height=\"%2$.0f\""
                + " viewBox=\"0 0 %1$.0f %2$.0f\" color=\"%3$s\" fill=\"currentColor\""
                + " font-family=\"system-ui, sans-serif\" font-size=\"13\">%4$s</svg>",
            width,
            height,
            Picture.INK,
            body),
        description);
  }
}
