package io.github.coreshape.io.saved.compact;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.Treatment;
import io.github.coreshape.tucker.Tucker;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.Inflater;

/**
 * The body of a compact file around its parts: the mode lengths, the labels, the scales, and which
 * means there are. A mean is a part of its own, in the units of the scaled tensor.
 */
final class Envelope {
  /** A scale keeps 8 bits after its leading one, which is within 0.2%. */
  private static final int DROPPED_BITS = 44;

  /** A label takes this much heap beside its characters. */
  private static final int LABEL_BYTES = 64;

  final ModeLabels labels;
  final Decomposition decomposition;

  /** Reads all that is left of a file. */
  Envelope(ByteBuffer in) {
    long[] dims = new long[FileFields.number(in, 1, Dims.MAX_ORDER, "the count of modes")];
    Arrays.setAll(
        dims, mode -> FileFields.number(in, 1, Integer.MAX_VALUE, "the length of a mode"));
    FileFields.check(
        Arrays.stream(dims).asDoubleStream().reduce(1, (a, b) -> a * b) < 0x1p56,
        "its tensor has 2^56 entries or more");
    labels = readLabels(in, dims);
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
    decomposition = treatment.around(PartCoder.read(in, dims));
  }

  /** Returns the body of a file, from its parts: one for each mean, and then the fit's own. */
  static byte[] write(long[] dims, ModeLabels labels, Treatment treatment, List<byte[]> parts) {
    FileFields out = new FileFields().number(dims.length);
    Arrays.stream(dims).forEach(out::number);
    out.bytes(packed(labels));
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
    return out.toArray();
  }

  /** Returns the scale that a file can hold and that is nearest to a given one. */
  static double storable(double scale) {
    double inRange = Math.max(Double.MIN_NORMAL, Math.min(scale, Double.MAX_VALUE / 2));
    long rounded = Double.doubleToLongBits(inRange) + (1L << (DROPPED_BITS - 1));
    return Double.longBitsToDouble((rounded >> DROPPED_BITS) << DROPPED_BITS);
  }

  /** Returns what divides the mean across a mode by the other modes' scales, or multiplies it. */
  static Treatment scalesBeside(Treatment treatment, int mode, long[] ofMean, boolean inverse) {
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

  /** Returns the field of the names and labels. */
  static byte[] packed(ModeLabels labels) {
    if (labels.equals(ModeLabels.plain(labels.names().size()))) {
      return new FileFields().number(0).toArray();
    }
    FileFields texts = new FileFields();
    for (int mode = 0; mode < labels.names().size(); mode++) {
      texts.text(labels.names().get(mode)).number(labels.labels().get(mode).size());
      labels.labels().get(mode).forEach(texts::text);
    }
    byte[] plain = texts.toArray();
    Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
    try (var in = new DeflaterInputStream(new ByteArrayInputStream(plain), deflater)) {
      return new FileFields().number(plain.length).counted(in.readAllBytes()).toArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      deflater.end();
    }
  }

  private static ModeLabels readLabels(ByteBuffer in, long[] dims) {
    int size = FileFields.number(in, 0, Integer.MAX_VALUE - 16, "the size of the labels");
    if (size == 0) {
      return ModeLabels.plain(dims.length);
    }
    ByteBuffer texts = inflated(FileFields.counted(in), size, Arrays.stream(dims).sum());
    List<String> names = new ArrayList<>();
    List<List<String>> labels = new ArrayList<>();
    for (long length : dims) {
      names.add(FileFields.text(texts));
      int count = FileFields.number(texts, 0, texts.remaining(), "the count of labels");
      FileFields.check(count == 0 || count == length, "its labels do not match its mode lengths");
      labels.add(IntStream.range(0, count).mapToObj(i -> FileFields.text(texts)).toList());
    }
    FileFields.check(!texts.hasRemaining(), "something follows its labels");
    return new ModeLabels(names, labels);
  }

  private static ByteBuffer inflated(ByteBuffer packed, int size, long mostLabels) {
    FileFields.check(
        size <= (long) Source.MOST_RATIO * packed.remaining(),
        "it claims more labels than its bytes can hold");
    double heap = 4.0 * size + (double) LABEL_BYTES * Math.min(size, mostLabels);
    PartHeader.requireHeap(heap, "Reading the labels");
    Inflater inflater = new Inflater(true);
    try {
      byte[] plain = new byte[size + 1];
      inflater.setInput(packed);
      FileFields.check(
          inflater.inflate(plain) == size && inflater.finished(), "its labels have another size");
      return ByteBuffer.wrap(plain, 0, size);
    } catch (DataFormatException e) {
      throw new FileFields.Malformed("its labels do not unpack");
    } finally {
      inflater.end();
    }
  }
}
