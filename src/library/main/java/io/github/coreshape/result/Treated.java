package io.github.coreshape.result;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A decomposition of a centred or scaled tensor together with the means and scales, so that all it
 * rebuilds is in the units of X. {@link Treatment#around} makes one.
 *
 * @param holes the entries that X lacks and that are rebuilt as NaN, if the fit keeps them
 * @param file the compact file that all this was decoded from, if any
 */
public record Treated(
    Decomposition inner, Treatment treatment, @Nullable Holes holes, @Nullable ByteBuffer file)
    implements Decomposition {
  /** Keeps no gaps. */
  public Treated(Decomposition inner, Treatment treatment) {
    this(inner, treatment, null, null);
  }

  /** Returns a decomposition that rebuilds NaN in these holes, if there are any. */
  public static Decomposition withHoles(Decomposition whole, @Nullable Holes holes) {
    return holes == null ? whole : new Treated(innerOf(whole), treatmentOf(whole), holes, null);
  }

  /** Returns the gaps that a decomposition keeps. */
  public static Optional<Holes> holesOf(Decomposition decomposition) {
    return Optional.ofNullable(decomposition instanceof Treated treated ? treated.holes : null);
  }

  /** Returns the decomposition without any means and scales. */
  public static Decomposition innerOf(Decomposition decomposition) {
    return decomposition instanceof Treated treated ? treated.inner : decomposition;
  }

  /** Returns the means and scales of a decomposition, which may be none. */
  public static Treatment treatmentOf(Decomposition decomposition) {
    return decomposition instanceof Treated treated
        ? treated.treatment
        : Treatment.none(decomposition.dims());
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
  public String toString() {
    return inner
        + (treatment.isEmpty() ? "" : ", " + treatment)
        + (holes == null ? "" : ", with gaps");
  }

  @Override
  public String format() {
    return inner.format();
  }

  @Override
  public String formatInWords() {
    return inner.formatInWords();
  }

  /** Returns a decomposition together with the compact file that it was decoded from. */
  public static Decomposition withFile(Decomposition whole, byte[] file) {
    return new Treated(
        innerOf(whole), treatmentOf(whole), holesOf(whole).orElse(null), ByteBuffer.wrap(file));
  }

  /** Returns the compact file that a decomposition was decoded from. */
  public static Optional<byte[]> fileOf(Decomposition decomposition) {
    return Optional.ofNullable(decomposition instanceof Treated treated ? treated.file : null)
        .map(Treated::bytes);
  }

  private static byte[] bytes(ByteBuffer file) {
    byte[] bytes = new byte[file.capacity()];
    file.get(0, bytes);
    return bytes;
  }
}
