package io.github.coreshape.codec;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.Treatment;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The body of a compact file around its parts. A mean is a part of its own, in the units of the
 * scaled tensor.
 *
 * @param treatment the scales, which must be {@link #storable}, and which means there are
 * @param zeroFilled whether missing values were taken for 0
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
@Internal
public record Envelope(long[] dims, ModeLabels labels, Treatment treatment, boolean zeroFilled) {
  private static final int ZERO_FILLED = 1;
  private static final int TWO_ERRORS = 2;

  /** A scale keeps 8 bits after its leading one, which is within 0.2%. */
  private static final int DROPPED_BITS = 44;

  /** Reads a body. */
  static Fit read(ByteBuffer in) {
    int flags = FileFields.number(in, 0, ZERO_FILLED | TWO_ERRORS, "its field of flags");
    double rre = FileFields.real(in, Double.BYTES, "its error");
    double original =
        (flags & TWO_ERRORS) == 0 ? rre : FileFields.real(in, Double.BYTES, "its error");
    long[] dims = new long[FileFields.number(in, 1, Dims.MAX_ORDER, "the count of modes")];
    Arrays.setAll(
        dims, mode -> FileFields.number(in, 1, Integer.MAX_VALUE, "the length of a mode"));
    FileFields.check(
        Arrays.stream(dims).asDoubleStream().reduce(1, (a, b) -> a * b) < 0x1p56,
        "its tensor has 2^56 entries or more");
    ModeLabels labels = LabelField.read(in, dims);
    Treatment treatment = readTreatment(in, dims);
    Decomposition whole = treatment.around(PartCoder.read(in, dims));
    Fit fit =
        Fit.of(whole, Fit.TUCKER, Solver.AUTO.toString(), rre)
            .withDecomposition(whole, original)
            .withLabels(labels);
    fit = treatment.isEmpty() ? fit : fit.withScope(scope -> scope.treated(treatment.adjective()));
    return (flags & ZERO_FILLED) == 0 ? fit : fit.withScope(scope -> scope.treated("zero-filled"));
  }

  private static Treatment readTreatment(ByteBuffer in, long[] dims) {
    Treatment treatment = Treatment.none(dims);
    for (int mode : readModes(in, dims.length)) {
      FileFields.check(dims[mode] <= in.remaining(), "its scales run past its end");
      Memory.require(4.0 * Double.BYTES * dims[mode], "Reading the scales");
      try (Tensor scale = readScale(in, dims, mode)) {
        treatment = treatment.withScale(mode, scale);
      }
    }
    for (int mode : readModes(in, dims.length)) {
      long[] ofMean = dims.clone();
      ofMean[mode] = 1;
      Memory.require(3.0 * Double.BYTES * Dims.size(ofMean), "A mean of " + Text.dims(ofMean));
      Tucker part = PartCoder.read(FileFields.counted(in), ofMean);
      try (Tensor scaled = part.reconstruct();
          Tensor mean = scalesBeside(treatment, mode, ofMean, true).apply(scaled)) {
        FileFields.check(Double.isFinite(mean.norm()), "a mean overflows");
        treatment = treatment.withMean(mode, mean);
      }
      part.close();
    }
    return treatment;
  }

  /**
   * Returns a whole file.
   *
   * @param parts one for each mean, and then the fit's own
   * @param original the RRE in the original units, which is stored if there is a treatment
   */
  public byte[] file(List<byte[]> parts, double rre, double original) {
    FileFields out = new FileFields();
    out.number((zeroFilled ? ZERO_FILLED : 0) | (treatment.isEmpty() ? 0 : TWO_ERRORS));
    out.real(rre, Double.BYTES);
    if (!treatment.isEmpty()) {
      out.real(original, Double.BYTES);
    }
    out.number(dims.length);
    Arrays.stream(dims).forEach(out::number);
    out.bytes(LabelField.write(labels));
    writeModes(out, treatment.scaled());
    for (int mode : treatment.scaled()) {
      long before = Double.doubleToLongBits(1) >> DROPPED_BITS;
      for (double scale : treatment.scale(mode).toArray()) {
        long change = (Double.doubleToLongBits(scale) >> DROPPED_BITS) - before;
        out.number(change < 0 ? -2 * change - 1 : 2 * change);
        before += change;
      }
    }
    writeModes(out, treatment.centered());
    for (int part = 0; part < parts.size(); part++) {
      out = part < parts.size() - 1 ? out.counted(parts.get(part)) : out.bytes(parts.get(part));
    }
    return CompactFiles.seal(out.toArray());
  }

  /** Returns the scale that a file can hold and that is nearest to a given one. */
  public static double storable(double scale) {
    double inRange = Math.max(Double.MIN_NORMAL, Math.min(scale, Double.MAX_VALUE / 2));
    long rounded = Double.doubleToLongBits(inRange) + (1L << (DROPPED_BITS - 1));
    return Double.longBitsToDouble((rounded >> DROPPED_BITS) << DROPPED_BITS);
  }

  /** Returns what divides the mean across a mode by the other modes' scales, or multiplies it. */
  public static Treatment scalesBeside(
      Treatment treatment, int mode, long[] ofMean, boolean inverse) {
    Treatment beside = Treatment.none(ofMean);
    for (int other : treatment.scaled()) {
      if (other != mode) {
        Tensor scale = treatment.scale(other);
        double[] values = Arrays.stream(scale.toArray()).map(s -> inverse ? 1 / s : s).toArray();
        try (Tensor divisor = Tensor.of(values, scale.dims())) {
          beside = beside.withScale(other, divisor);
        }
      }
    }
    return beside;
  }

  private static Tensor readScale(ByteBuffer in, long[] dims, int mode) {
    double[] scales = new double[(int) dims[mode]];
    long bits = Double.doubleToLongBits(1) >> DROPPED_BITS;
    for (int i = 0; i < scales.length; i++) {
      int folded = FileFields.number(in, 0, 1 << (Long.SIZE - DROPPED_BITS), "a scale");
      bits += folded % 2 == 0 ? folded / 2 : -(folded + 1) / 2;
      FileFields.check(bits >= 1 << 8 && bits < 2047 << 8, "a scale is out of range");
      scales[i] = Double.longBitsToDouble(bits << DROPPED_BITS);
    }
    return Tensor.of(
        scales, IntStream.range(0, dims.length).mapToLong(n -> n == mode ? dims[n] : 1).toArray());
  }

  private static void writeModes(FileFields out, List<Integer> modes) {
    out.number(modes.size());
    modes.forEach(out::number);
  }

  private static int[] readModes(ByteBuffer in, int order) {
    int[] modes = new int[FileFields.number(in, 0, order, "the count of treated modes")];
    Arrays.setAll(modes, i -> FileFields.number(in, 0, order - 1, "a treated mode"));
    FileFields.check(
        Arrays.stream(modes).distinct().count() == modes.length, "it treats a mode twice");
    return modes;
  }

  /** Returns the bytes that the names and labels take. */
  public int labelBytes() {
    return LabelField.write(labels).length - 1;
  }
}
