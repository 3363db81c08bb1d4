package io.github.coreshape.codec;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.network.Network;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.Holes;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The body of a compact file around its parts. A mean is a part of its own, in the units of the
 * scaled tensor.
 */
public final class FileBody {
  private static final int ZERO_FILLED = 1;
  private static final int TWO_ERRORS = 2;
  private static final int GAPS = 4;

  /** Above those flags stands the place of the input's type among all types. */
  private static final int TYPE_SHIFT = 3;

  private static final List<ElementType> TYPES = List.of(ElementType.values());

  /** A scale keeps 8 bits after its leading one, which is within 0.2%. */
  private static final int DROPPED_BITS = 44;

  private final int flags;
  private final byte[] fields;
  private final Map<String, Integer> sizes = new LinkedHashMap<>();

  /**
   * Prepares the fields of a tensor's file.
   *
   * @param x the tensor as it was given, for its lengths, labels and type
   * @param treatment the scales, which must be {@link #storable}, and which means there are
   * @param zeroFilled whether missing values were taken for 0
   * @param holes the missing values, if they are kept
   */
  public FileBody(Tensor x, Treatment treatment, boolean zeroFilled, @Nullable Holes holes) {
    flags =
        (TYPES.indexOf(x.type()) << TYPE_SHIFT)
            | (zeroFilled ? ZERO_FILLED : 0)
            | (treatment.isEmpty() ? 0 : TWO_ERRORS)
            | (holes == null ? 0 : GAPS);
    byte[] labels = LabelField.write(x.labels());
    byte[] gaps = holes == null ? new byte[0] : HoleCoder.write(holes);
    byte[] scales = scalesField(treatment);
    FileFields out = new FileFields().number(x.order());
    Arrays.stream(x.dims()).forEach(out::number);
    fields = out.bytes(labels).bytes(gaps).bytes(scales).modes(treatment.centered()).toArray();
    // A field that holds nothing takes one byte.
    sizes.put("names and labels", labels.length - 1);
    sizes.put("gaps", gaps.length);
    sizes.put("scales", scales.length - 1);
  }

  private static byte[] scalesField(Treatment treatment) {
    FileFields out = new FileFields().modes(treatment.scaled());
    for (int mode : treatment.scaled()) {
      long before = Double.doubleToLongBits(1) >> DROPPED_BITS;
      for (double scale : treatment.scale(mode).toArray()) {
        long change = (Double.doubleToLongBits(scale) >> DROPPED_BITS) - before;
        out.number(change < 0 ? -2 * change - 1 : 2 * change);
        before += change;
      }
    }
    return out.toArray();
  }

  /** Returns the bytes of the fields that may be large, by what a sentence calls them. */
  public Map<String, Integer> sizes() {
    return new LinkedHashMap<>(sizes);
  }

  /** Returns the bytes of a file beside its parts, if it has up to so many in all. */
  public int bytes(long most) {
    return body(List.of(new byte[0]), 0, 0).length + CompactFiles.frameBytes(most);
  }

  /**
   * Returns a whole file.
   *
   * @param parts one for each mean, and then the fit's own
   * @param original the RRE in the original units, which is stored if there is a treatment
   */
  public byte[] file(List<byte[]> parts, double rre, double original) {
    return CompactFiles.seal(body(parts, rre, original));
  }

  private byte[] body(List<byte[]> parts, double rre, double original) {
    FileFields out = new FileFields().number(flags).real(rre, Double.BYTES);
    if ((flags & TWO_ERRORS) != 0) {
      out.real(original, Double.BYTES);
    }
    out.bytes(fields);
    parts.subList(0, parts.size() - 1).forEach(out::counted);
    return out.bytes(parts.get(parts.size() - 1)).toArray();
  }

  /** Reads a body. Version 1 has neither gaps nor a type. */
  static Result read(ByteBuffer in, int version, byte[] file) {
    int most = version == 1 ? ZERO_FILLED | TWO_ERRORS : (TYPES.size() << TYPE_SHIFT) - 1;
    int flags = FileFields.number(in, 0, most);
    double rre = FileFields.real(in, Double.BYTES);
    double original = (flags & TWO_ERRORS) == 0 ? rre : FileFields.real(in, Double.BYTES);
    long[] dims = new long[FileFields.number(in, 1, Dims.MAX_ORDER)];
    Arrays.setAll(dims, mode -> FileFields.number(in, 1, Integer.MAX_VALUE));
    Flaw.unless(Dims.cells(dims) < 0x1p56, "its tensor has 2^56 entries or more");
    ModeLabels labels = LabelField.read(in, dims);
    Holes holes = (flags & GAPS) == 0 ? null : HoleCoder.read(in, dims);
    Treatment treatment = readTreatment(in, dims);
    Decomposition whole = new Treated(PartCoder.read(in, dims), treatment, holes, file);
    Optional<ElementType> type =
        version == 1 ? Optional.empty() : Optional.of(TYPES.get(flags >> TYPE_SHIFT));
    FitScope scope = new FitScope(List.of(), List.of(), holes != null);
    scope = treatment.isEmpty() ? scope : scope.treated(treatment.adjective());
    scope = (flags & ZERO_FILLED) == 0 ? scope : scope.treated("zero-filled");
    Origin origin = new Origin(Solver.AUTO.toString(), labels, "", type, 0);
    return new Result(
        whole, Errors.of(rre, original), LowerBound.NONE, scope, origin, List.of(), List.of());
  }

  private static Treatment readTreatment(ByteBuffer in, long[] dims) {
    Treatment treatment = Treatment.none(dims);
    for (int mode : FileFields.modes(in, dims.length)) {
      Flaw.unless(dims[mode] <= in.remaining(), "its scales run past its end");
      Ledger.require(4.0 * Double.BYTES * dims[mode], "Reading the scales");
      treatment = treatment.withScale(mode, readScales(in, (int) dims[mode]));
    }
    for (int mode : FileFields.modes(in, dims.length)) {
      long[] ofMean = treatment.meanDims(mode);
      Ledger.require(3.0 * Double.BYTES * Dims.size(ofMean), "A mean of " + Text.dims(ofMean));
      try (Network part = Network.of(PartCoder.read(FileFields.counted(in), ofMean));
          Tensor mean = treatment.ofMean(mode).around(part.view()).reconstruct()) {
        Flaw.unless(Double.isFinite(mean.norm()), "a mean overflows");
        treatment = treatment.withMean(mode, mean);
      }
    }
    return treatment;
  }

  /** Returns the scale that a file can hold and that is nearest to a given one. */
  public static double storable(double scale) {
    double inRange = Math.max(Double.MIN_NORMAL, Math.min(scale, Double.MAX_VALUE / 2));
    long rounded = Double.doubleToLongBits(inRange) + (1L << (DROPPED_BITS - 1));
    return Double.longBitsToDouble((rounded >> DROPPED_BITS) << DROPPED_BITS);
  }

  private static double[] readScales(ByteBuffer in, int count) {
    double[] scales = new double[count];
    long bits = Double.doubleToLongBits(1) >> DROPPED_BITS;
    for (int i = 0; i < count; i++) {
      int folded = FileFields.number(in, 0, 1 << (Long.SIZE - DROPPED_BITS));
      bits += folded % 2 == 0 ? folded / 2 : -(folded + 1) / 2;
      Flaw.unless(bits >= 1 << 8 && bits < 2047 << 8, "a scale is out of range");
      scales[i] = Double.longBitsToDouble(bits << DROPPED_BITS);
    }
    return scales;
  }
}
