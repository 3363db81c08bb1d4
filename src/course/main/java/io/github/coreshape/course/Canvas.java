package io.github.coreshape.course;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.report.Picture;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** An SVG under way. To suit both themes its ground is clear, and what lies on it is a mid-tone. */
final class Canvas {
  static final String INK = Picture.INK;
  static final String BLUE = Picture.colour(0);
  static final String ORANGE = Picture.colour(1);
  static final String GREEN = Picture.colour(2);
  static final String RED = Picture.colour(3);

  /** For text on a tile, which is pale in both themes. */
  static final String DARK = "#1c1c1c";

  /** The opacity of a fill that lets the page through. */
  static final double WASH = 0.2;

  /** The opacity of a tile's colour, over white. */
  private static final double TINT = 0.4;

  /** How far the depth of a box goes to the right, and as far up. */
  static final double SLANT = 0.5;

  private final StringBuilder body = new StringBuilder();

  /** A rectangle, outlined in its colour. */
  void rect(double x, double y, double width, double height, String colour, double fill) {
    polygon(colour, fill, x, y, x + width, y, x + width, y + height, x, y + height);
  }

  /** An opaque rectangle with text in its middle. */
  void tile(double x, double y, double width, double height, String text, String colour) {
    face(colour, x, y, x + width, y, x + width, y + height, x, y + height);
    text(x + width / 2, y + height / 2, text, DARK);
  }

  /** An opaque box seen from the upper right, given by its front face and its depth. */
  void box(
      double x, double y, double width, double height, double depth, String text, String colour) {
    double back = SLANT * depth;
    double right = x + width;
    double foot = y + height;
    face(colour, x, y, x + back, y - back, right + back, y - back, right, y);
    face(colour, right, y, right + back, y - back, right + back, foot - back, right, foot);
    tile(x, y, width, height, text, colour);
  }

  /** An opaque polygon. */
  void face(String colour, double... points) {
    polygon("#fff", 1, points);
    polygon(colour, TINT, points);
  }

  /** A polygon through x₀, y₀, x₁, y₁ and so on. */
  private void polygon(String colour, double fill, double... points) {
    add(
        "<polygon points='%s' stroke='%s' fill='%2$s' fill-opacity='%.2f'/>",
        Arrays.stream(points)
            .mapToObj(value -> String.format(Locale.ROOT, "%.1f", value))
            .collect(Collectors.joining(" ")),
        colour,
        fill);
  }

  void dot(double x, double y, String colour) {
    add("<circle cx='%.1f' cy='%.1f' r='3' fill='%s'/>", x, y, colour);
  }

  void ring(double x, double y, double radius, String colour) {
    add(
        "<circle cx='%.1f' cy='%.1f' r='%.1f' fill='none' stroke='%s' stroke-width='2.5'/>",
        x, y, radius, colour);
  }

  /** Text whose middle is at the point. */
  void text(double x, double y, String text, String colour) {
    write(x, y, "middle", text, colour);
  }

  /** Text that starts at the point. */
  void note(double x, double y, String text, String colour) {
    write(x, y, "start", text, colour);
  }

  Picture picture(int width, int height, String description) {
    String svg =
        "<svg xmlns='http://www.w3.org/2000/svg' width='%s' height='%s' viewBox='0 0 %1$s %2$s'"
            + " font-family='sans-serif' font-size='14' stroke-linejoin='round'>%s</svg>";
    return new Picture(svg.formatted(width, height, body), description);
  }

  private void write(double x, double y, String anchor, String text, String colour) {
    add(
        "<text x='%.1f' y='%.1f' text-anchor='%s' fill='%s'>%s</text>",
        x, y + 5, anchor, colour, text.replace("&", "&amp;").replace("<", "&lt;"));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void add(String format, Object... values) {
    body.append(String.format(Locale.ROOT, format, values));
  }

  /** Refuses what a picture cannot hold, and says what it can. */
  static void require(boolean fits, String instead) {
    if (!fits) {
      throw new BadInputException("That does not fit the picture: take %s at most.", instead);
    }
  }
}
