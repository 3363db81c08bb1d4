package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.report.Picture;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * What a notebook shows of a value, written as HTML and as plain text at once. The HTML takes its
 * colours from the page, and has no script or inline SVG, which Jupyter strips from a notebook that
 * is not yet trusted.
 */
public final class Card {
  private final StringBuilder html = new StringBuilder();
  private final List<String> text = new ArrayList<>();

  Card() {}

  /** Returns a card that is only a picture. */
  public static Card of(Picture picture) {
    return new Card().picture(picture).add("", picture.description());
  }

  public String html() {
    return "<div style=\"overflow-x:auto\">" + html + "</div>";
  }

  public String text() {
    return String.join("\n", text);
  }

  Card heading(String heading) {
    return line("<p><b>%s</b></p>", heading);
  }

  Card paragraph(String paragraph) {
    return line("<p>%s</p>", paragraph);
  }

  Card footnote(String footnote) {
    return line("<p style=\"font-size:85%%;opacity:0.75\">%s</p>", footnote.strip());
  }

  /** Adds a picture, which plain text does without. */
  Card picture(Picture picture) {
    String svg = Base64.getEncoder().encodeToString(picture.svg().getBytes(StandardCharsets.UTF_8));
    String image =
        "<div><img alt=\"%s\" style=\"max-width:100%%\" src=\"data:image/svg+xml;base64,%s\"></div>";
    return add(image.formatted(Html.escapeTags(picture.description()), svg), "");
  }

  /** Adds tables, side by side as far as the page is wide. */
  Card grids(TextGrid... grids) {
    String style =
        grids.length == 1 ? "" : "display:inline-block;vertical-align:top;margin-right:2em";
    for (TextGrid grid : grids) {
      add("<div style=\"" + style + "\">" + grid.html() + "</div>", grid.text());
    }
    return this;
  }

  Card and(Card other) {
    return add(other.html.toString(), other.text());
  }

  /** Adds a table that opens on a click, and that plain text does without. */
  Card folded(String summary, TextGrid grid) {
    String details = "<details><summary>%s</summary>%s</details>";
    return add(details.formatted(Html.escape(summary), grid.html()), "");
  }

  private Card line(String markup, String line) {
    return line.isBlank() ? this : add(markup.formatted(Html.escape(line)), Text.printable(line));
  }

  private Card add(String markup, String plain) {
    html.append(markup);
    if (!plain.isEmpty()) {
      text.add(plain);
    }
    return this;
  }
}
