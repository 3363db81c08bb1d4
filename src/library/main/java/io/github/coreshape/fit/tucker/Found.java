package io.github.coreshape.fit.tucker;

import io.github.coreshape.tucker.Hooi;
import java.util.function.Function;

/** A decomposition of X, and the bases in which it was found. */
record Found(Hooi.Result result, Bases bases) {
  /** Searches, and again in better bases for as long as the result shows that they misled. */
  static Found by(Function<Bases, Found> search, Bases first) {
    Found found = search.apply(first);
    Bases next = found.bases().trustedAfter(found.result());
    return next.equals(found.bases()) ? found : by(search, next);
  }
}
