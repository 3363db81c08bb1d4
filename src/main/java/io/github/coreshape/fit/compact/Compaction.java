package io.github.coreshape.fit.compact;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.codec.Envelope;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.compact.FileAttempt.Result;
import io.github.coreshape.fit.treated.Recipe;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.Treated;
import io.github.coreshape.tensor.Treatment;
import io.github.coreshape.tucker.Fit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Makes the compact fit of one complete tensor. What it returns is decoded from the file's bytes.
 *
 * <p>The error of a centred fit includes that of its rounded means, and is relative to the tensor
 * less the exact means, as that of a plain fit is.
 */
final class Compaction implements Search, AutoCloseable {
  /**
   * How often the aim is lowered if the measured error is above it. Once is nearly always enough.
   */
  private static final int MOST_RETRIES = 6;

  private final Tensor x;
  private final Envelope envelope;
  private final Options options;
  private final Treatment treatment;
  private final Tensor treated;
  private final List<SliceBox> boxes = new ArrayList<>();

  Compaction(Tensor x, ModeLabels labels, Recipe recipe, Options options, boolean zeroFilled) {
    x.checkFinite();
    this.x = x;
    this.options = options;
    treatment = withStorableScales(recipe.measure(x, noGapsToNote -> {}));
    envelope = new Envelope(x.dims(), labels, treatment, zeroFilled);
    treated = treatment.isEmpty() ? x : treatment.apply(x);
    if (treated.norm() == 0 && x.norm() > 0) {
      throw new BadInputException(
          "The means are the whole tensor, so no error can be relative to what they leave: leave"
              + " the centring out.");
    }
  }

  private Treatment withStorableScales(Treatment exact) {
    Treatment result = Treatment.none(x.dims());
    for (int mode : exact.centered()) {
      result = result.withMean(mode, exact.mean(mode));
    }
    for (int mode : exact.scaled()) {
      double[] scales =
          Arrays.stream(exact.scale(mode).toArray()).map(Envelope::storable).toArray();
      try (Tensor scale = Tensor.of(scales, exact.scale(mode).dims())) {
        result = result.withScale(mode, scale);
      }
    }
    return result;
  }

  @Override
  public Fit within(long budget) {
    throw countsBytes();
  }

  @Override
  public Fit atShape(Shape shape) {
    throw countsBytes();
  }

  private static BadInputException countsBytes() {
    return new BadInputException("A compact fit counts bytes: give a size in bytes, or an error.");
  }

  private Compressor compressor(Ceiling ceiling) {
    double unit = treated.norm() == 0 ? 1 : treated.norm();
    for (int mode : treatment.centered()) {
      Tensor mean = treatment.mean(mode);
      Tensor scaled = Envelope.scalesBeside(treatment, mode, mean.dims(), false).apply(mean);
      boxes.add(new SliceBox(scaled, unit / repeats(mode), RankLimits.none(), ceiling));
    }
    boxes.add(new SliceBox(treated, unit, options.limits(), ceiling));
    return new Compressor(boxes, envelope(ceiling), options.hooi().sweeps(), ceiling);
  }

  /** Returns the norm that a 1 in the mean across a mode has in the treated tensor. */
  private double repeats(int mode) {
    return treatment.scaled().contains(mode)
        ? Arrays.stream(treatment.scale(mode).toArray()).map(s -> 1 / s).reduce(0, Math::hypot)
        : Math.sqrt((double) x.dim(mode));
  }

  /** Returns the bytes of a file beside its parts, with room for the longest length it may have. */
  private int envelope(Ceiling ceiling) {
    int empty = envelope.file(List.of(), 0, 0).length;
    long longest = (long) Math.min(ceiling.most(), Integer.MAX_VALUE);
    return empty
        + CompactFiles.lengthField(longest)
        - CompactFiles.lengthField(Math.min(longest, empty - 20));
  }

  @Override
  public Fit withinBytes(long budget) {
    Ceiling ceiling = new Ceiling.OfBytes((double) budget);
    Compressor compressor = compressor(ceiling);
    Fit fit = decoded(compressor.under(ceiling).orElseGet(compressor::coarsest));
    long bytes = fit.bytes().orElseThrow();
    if (bytes > ceiling.most()) {
      int ofLabels = envelope.labelBytes();
      throw new BadInputException(
          "A budget of %s bytes is too small: the smallest compact file of this tensor takes %s%s,"
              + " so raise it.",
          Text.count((long) ceiling.most()),
          Text.count(bytes),
          ofLabels == 0 ? "" : ", of which " + Text.count(ofLabels) + " are its names and labels");
    }
    return ceiling.isUsedBy(new Outlay((double) bytes, fit.rre()))
        ? fit
        : fit.withNote(
            "The file takes only %s bytes, since rounding and any rank limits leave nothing to buy with more."
                .formatted(Text.count(bytes)));
  }

  @Override
  public Fit reaching(double maxRre) {
    Compressor compressor = compressor(new Ceiling.OfError(maxRre));
    // A little under it, so that another way to sum the error does not find it over.
    double aim = maxRre - Math.max(1e-9 * maxRre, Math.min(1e-13, maxRre / 1000));
    for (int retry = 0; ; retry++) {
      Result result =
          retry == MOST_RETRIES ? null : compressor.under(new Ceiling.OfError(aim)).orElse(null);
      Fit fit = decoded(result == null ? compressor.finest() : result);
      if (fit.rre() <= maxRre || result == null) {
        return fit;
      }
      aim = result.outlay().error() * Math.pow(maxRre / fit.rre(), 2 + retry);
    }
  }

  private Fit decoded(Result result) {
    Fit fit = CompactFiles.decode(envelope.file(result.parts(), 0, 0));
    Decomposition decoded = fit.decomposition();
    Residual residual = Residual.of(decoded, x, x.norm());
    double original = residual.rre();
    double rre = treatment.isEmpty() ? original : treatedRre(decoded);
    return fit.withDecomposition(decoded, original)
        .withRre(rre)
        .withMaxAbsError(residual.largest())
        .withCompactFile(envelope.file(result.parts(), rre, original));
  }

  private double treatedRre(Decomposition decoded) {
    Tensor rest = Treated.treatmentOf(decoded).apply(x);
    double error = Treated.innerOf(decoded).rre(rest);
    return error == 0 ? 0 : error * Math.pow(rest.norm() / treated.norm(), 2);
  }

  @Override
  public void close() {
    boxes.forEach(SliceBox::close);
  }
}
