package io.github.coreshape.report.html;

/** Keeps users' text from being read as markup. */
public final class Html {
  private Html() {}

  /** Keeps a text from being read as HTML, or by MathJax, which no formula can span a tag in. */
  public static String escape(String text) {
    return escapeTags(text).replaceAll("[$\\\\]", "<span>$0</span>");
  }

  /** Makes a text safe between tags and in a quoted attribute. */
  static String escapeTags(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
