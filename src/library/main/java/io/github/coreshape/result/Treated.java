package io.github.coreshape.result;

import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * A decomposition of a centred or scaled tensor together with the means and scales, so that all it
 * rebuilds is in the units of X.
 *
 * @param holes the entries that X lacks and that are rebuilt as NaN, if the fit keeps them
 * @param file the compact file that all this was decoded from, if any
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Treated(
    Decomposition inner, Treatment treatment, @Nullable Holes holes, byte @Nullable [] file)
    implements Decomposition {
  /** Shows any decomposition in these terms. A plain one has an empty treatment. */
  public static Treated of(Decomposition whole) {
    return whole instanceof Treated treated
        ? treated
        : new Treated(whole, Treatment.none(whole.dims()), null, null);
  }

  /** Returns a decomposition without any means and scales. */
  public static Decomposition innerOf(Decomposition whole) {
    return of(whole).inner;
  }

  public Treated withFile(byte[] other) {
    return new Treated(inner, treatment, holes, other);
  }

  @Override
  public long[] dims() {
    return inner.dims();
  }

  @Override
  public Shape shape() {
    return inner.shape();
  }

  @Override
  public long parameters() {
    return inner.parameters() + treatment.parameters();
  }

  @Override
  public Tensor box(long[] from, long[] lengths) {
    Tensor box = inner.box(from, lengths);
    treatment.undo(from, box);
    if (holes != null) {
      holes.punch(from, box);
    }
    return box;
  }

  @Override
  public double rre(Tensor x) {
    return Slabs.rre(this, x);
  }

  @Override
  public String format() {
    return inner.format();
  }

  @Override
  public String formatInWords() {
    return inner.formatInWords();
  }

  @Override
  public String toString() {
    return inner
        + (treatment.isEmpty() ? "" : ", " + treatment)
        + (holes == null ? "" : ", with gaps");
  }
}
