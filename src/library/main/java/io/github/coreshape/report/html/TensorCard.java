package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.result.ValueRange;
import io.github.coreshape.tensor.Tensor;
import java.util.Locale;

/** A tensor's lengths, storage, range and missing values, over its labelled entries. */
public final class TensorCard {
  private TensorCard() {}

  public static Card of(Tensor x) {
    Card card = new Card().heading(title(x));
    try {
      TextGrid values = Corners.of(x);
      String sparse = x.isSparse() ? Text.count(x.storedEntries()) + " sparse entries of " : "";
      String type = x.array().storage().type().name().toLowerCase(Locale.ROOT);
      return card.paragraph("Stored as " + sparse + type + ", " + summary(x) + ".").grids(values);
    } catch (IllegalStateException closed) {
      return card.paragraph(String.valueOf(closed.getMessage()));
    }
  }

  static String title(Tensor x) {
    return (x.name().isEmpty() ? "" : x.name() + ": ") + x;
  }

  private static String summary(Tensor x) {
    if (x.array().isOnDisk()) {
      return "streamed from a file, which is not read for its range and missing values";
    }
    ValueRange range = ValueRange.of(x.array());
    String gaps =
        (range.missing() == 0 ? "none" : Text.count(range.missing()))
            + " of "
            + Text.count(x.dims())
            + " missing";
    return range.missing() == x.size()
        ? gaps
        : "from %s to %s, %s"
            .formatted(Corners.number(range.least()), Corners.number(range.most()), gaps);
  }
}
