package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.report.Picture;
import io.github.coreshape.report.plotly.Ruler;
import java.util.Arrays;
import java.util.Locale;

/** A drawing under way. To suit both themes its ground is clear, and what lies on it a mid-tone. */
public final class Svg {
  public static final String INK = Picture.INK;
  public static final String BLUE = Picture.colour(0);
  public static final String ORANGE = Picture.colour(1);
  public static final String GREEN = Picture.colour(2);
  public static final String RED = Picture.colour(3);

  /** For text on a tile, which is pale in both themes. */
  public static final String DARK = "#1c1c1c";

  /** How far the depth of a box goes to the right, and as far up. */
  public static final double SLANT = 0.5;

  /** About the width of a letter, for leaving room. */
  static final int LETTER = 8;

  private static final int LONGEST_NAME = 18;

  /** The opacity of a tile's colour, over white. The top of a box is paler, and its side darker. */
  public static final double TINT = 0.4;

  private final StringBuilder body = new StringBuilder();

  /** A rectangle, outlined in its colour. */
  public void rect(double x, double y, double width, double height, String colour, double fill) {
    polygon(colour, fill, x, y, x + width, y, x + width, y + height, x, y + height);
  }

  /** An opaque rectangle with text in its middle. */
  public void tile(double x, double y, double width, double height, String text, String colour) {
    face(colour, TINT, x, y, x + width, y, x + width, y + height, x, y + height);
    text(x + width / 2, y + height / 2, text, DARK);
  }

  /** An opaque box seen from the upper right, given by its front face and its depth. */
  public void box(
      double x, double y, double width, double height, double depth, String text, String colour) {
    double back = SLANT * depth;
    double right = x + width;
    double rear = right + back;
    double top = y - back;
    face(colour, TINT / 2, x, y, x + back, top, rear, top, right, y);
    face(colour, 1.5 * TINT, right, y, rear, top, rear, top + height, right, y + height);
    tile(x, y, width, height, text, colour);
  }

  /** An opaque polygon through x₀, y₀, x₁, y₁ and so on. */
  public void face(String colour, double tint, double... points) {
    polygon("#fff", 1, points);
    polygon(colour, tint, points);
  }

  private void polygon(String colour, double fill, double... points) {
    add("<polygon stroke='%s' fill='%1$s' fill-opacity='%.2f' points='", colour, fill);
    Arrays.stream(points).forEach(value -> add("%.2f ", value));
    body.append("'/>");
  }

  public void circle(double x, double y, double radius, String colour, double fill) {
    String circle =
        "<circle cx='%.1f' cy='%.1f' r='%.1f' stroke='%s' fill='%4$s' fill-opacity='%.2f'/>";
    add(circle, x, y, radius, colour, fill);
  }

  public void ring(double x, double y, double radius, String colour) {
    styled("stroke-width='2.5'", () -> circle(x, y, radius, colour, 0));
  }

  void line(double x1, double y1, double x2, double y2) {
    add("<line x1='%.1f' y1='%.1f' x2='%.1f' y2='%.1f' stroke='%s'/>", x1, y1, x2, y2, INK);
  }

  /** Text whose middle is at the point, unless it is {@link #styled} otherwise. */
  public void text(double x, double y, String text, String colour) {
    add("<text x='%.1f' y='%.1f' fill='%s'>%s</text>", x, y + 5, colour, Html.escapeTags(text));
  }

  /** Text in ink whose middle is at the point. */
  public void text(double x, double y, String text) {
    text(x, y, text, INK);
  }

  /** Text in ink that starts at the point. */
  public void note(double x, double y, String text) {
    styled("text-anchor='start'", () -> text(x, y, text));
  }

  /** Draws something under attributes of SVG. */
  void styled(String attributes, Runnable drawing) {
    add("<g %s>", attributes);
    drawing.run();
    body.append("</g>");
  }

  public Picture picture(double width, double height, String description) {
    String svg =
        "<svg xmlns='http://www.w3.org/2000/svg' width='%s' height='%s' viewBox='0 0 %1$s %2$s'"
            + " font-family='sans-serif' font-size='14' text-anchor='middle'"
            + " stroke-linejoin='round'>%s</svg>";
    return new Picture(svg.formatted((int) width, (int) height, body), description);
  }

  /** Cuts a user's name to the length that a drawing has room for. */
  static String shortened(String name) {
    return Ruler.shortened(Text.printable(name), LONGEST_NAME);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of every user.
  private void add(String format, Object... values) {
    body.append(String.format(Locale.ROOT, format, values));
  }
}
