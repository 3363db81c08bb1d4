package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.Sparse;
import io.github.coreshape.tensor.Tensor;
import java.util.Locale;

/** A tensor's lengths, type, range and missing values, over its labelled entries. */
public final class TensorCard {
  private static final String STREAMED =
      "streamed from a file, which is not read for its range and missing values";

  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;
  private long missing;

  private TensorCard() {}

  public static Card of(Tensor x) {
    Card card = new Card().heading(title(x));
    TextGrid values;
    try {
      values = Corners.of(x);
    } catch (IllegalStateException closed) {
      return card.paragraph(String.valueOf(closed.getMessage()));
    }
    String type = x.type().name().toLowerCase(Locale.ROOT);
    String stored =
        x.isSparse() ? Text.count(x.storedEntries()) + " sparse entries of " + type : type;
    return card.paragraph(
            "Stored as " + stored + ", " + (x.array().isOnDisk() ? STREAMED : summary(x)) + ".")
        .grids(values);
  }

  static String title(Tensor x) {
    return (x.name().isEmpty() ? "" : x.name() + ": ") + x;
  }

  private static String summary(Tensor x) {
    TensorCard all = new TensorCard();
    (x.isSparse() ? Sparse.values(x) : x.array().isRowMajor() ? x : x.mirrored())
        .forEachRun(all::add);
    if (x.isSparse() && Double.isNaN(Sparse.absent(x))) {
      all.missing += x.size() - x.storedEntries() - 1; // One of them was among the values.
    }
    String gaps =
        (all.missing == 0 ? "none" : Text.count(all.missing))
            + " of "
            + Text.count(x.size())
            + " missing";
    return all.missing == x.size()
        ? gaps
        : "from " + Corners.number(all.least) + " to " + Corners.number(all.most) + ", " + gaps;
  }

  private void add(double[] values, int count) {
    for (int i = 0; i < count; i++) {
      least = values[i] < least ? values[i] : least;
      most = values[i] > most ? values[i] : most;
      missing += Double.isNaN(values[i]) ? 1 : 0;
    }
  }
}
