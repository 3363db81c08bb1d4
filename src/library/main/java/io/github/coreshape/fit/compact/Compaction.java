package io.github.coreshape.fit.compact;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.codec.FileBody;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Residual;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.compact.FileAttempt.Encoded;
import io.github.coreshape.fit.treated.Preprocessing;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.Holes;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * Makes the compact fit of one tensor. What it returns is decoded from the file's bytes.
 *
 * <p>The error of a centred fit includes that of its rounded means, and is relative to the tensor
 * less the exact means, as that of a plain fit is. Gaps that are kept count in no error.
 */
final class Compaction implements Search, AutoCloseable {
  /** How often the aim is lowered if the measured error is above it. Once nearly always serves. */
  private static final int MOST_RETRIES = 6;

  /** From this RRE on, a note says so if most of the file is not the decomposition. */
  private static final double POOR_RRE = 0.5;

  private final Tensor x;
  private final boolean hasGaps;
  private final FileBody body;
  private final Options options;
  private final Treatment treatment;
  private final double norm;
  private final double treatedNorm;
  private final List<SliceBox> boxes = new ArrayList<>();

  /** What the fit's own part stands for: X, treated and with any gaps filled. */
  private Tensor treated;

  /**
   * Prepares the search.
   *
   * @param given the tensor as the user gave it
   * @param x what is fitted: the same, or that with 0 in its gaps, or with NaN if they are kept
   */
  Compaction(
      Tensor given, Tensor x, boolean hasGaps, Preprocessing preprocessing, Options options) {
    this.x = x;
    this.hasGaps = hasGaps;
    this.options = options;
    Tensor observed = hasGaps ? Masks.zeroed(x) : x;
    observed.checkFinite();
    norm = observed.norm();
    treatment = withStorableScales(preprocessing.measure(x, ofMeansThatOnlyGapsUse -> {}));
    body =
        new FileBody(given, treatment, !hasGaps && !x.equals(given), hasGaps ? Holes.of(x) : null);
    treated = treatment.isEmpty() ? x : treatment.apply(x);
    treatedNorm = treatment.isEmpty() ? norm : (hasGaps ? Masks.zeroed(treated) : treated).norm();
    if (treatedNorm == 0 && norm > 0) {
      throw new BadInputException(
          "The means are the whole tensor, so no error can be relative to what they leave: leave"
              + " the centring out.");
    }
  }

  private static Treatment withStorableScales(Treatment exact) {
    Treatment result = exact;
    for (int mode : exact.scaled()) {
      DoubleStream scales = Arrays.stream(exact.scale(mode).toArray());
      result = result.withScale(mode, scales.map(FileBody::storable).toArray());
    }
    return result;
  }

  @Override
  public Result within(long budget) {
    throw new IllegalStateException("A compact fit counts bytes.");
  }

  @Override
  public Result atShape(Shape shape) {
    throw new IllegalStateException("A compact fit chooses its ranks.");
  }

  private Compressor compressor(CodingLimit limit) {
    double unit = treatedNorm == 0 ? 1 : treatedNorm;
    if (hasGaps) {
      treated = Filling.of(treated, unit, new ShapeSpace(x.dims(), options.limits()), limit);
    }
    for (int mode : treatment.centered()) {
      Tensor scaled = treatment.ofMean(mode).apply(treatment.mean(mode));
      boxes.add(new SliceBox(scaled, unit / repeats(mode), RankLimits.none(), limit));
    }
    boxes.add(new SliceBox(treated, unit, options.limits(), limit));
    return new Compressor(boxes, body.bytes((long) limit.most()), options.hooi().sweeps(), limit);
  }

  /** Returns the norm that a 1 in the mean across a mode has in the treated tensor. */
  private double repeats(int mode) {
    return treatment.scaled().contains(mode)
        ? Arrays.stream(treatment.scale(mode).toArray()).map(s -> 1 / s).reduce(0, Math::hypot)
        : Math.sqrt((double) x.dim(mode));
  }

  @Override
  public Result withinBytes(long budget) {
    CodingLimit limit = new CodingLimit(true, (double) budget);
    Compressor compressor = compressor(limit);
    Encoded result = compressor.under(limit).orElseGet(() -> compressor.at(StepSearch.COARSEST));
    Result fit = decoded(result);
    long bytes = fit.bytes().orElseThrow();
    if (bytes > budget) {
      throw new BadInputException(
          "A budget of %s bytes is too small, so raise it: the smallest compact file of this tensor takes %s.",
          Text.count(budget), whatTakes(bytes, result));
    } else if (fit.rre() >= 1 || (fit.rre() >= POOR_RRE && 2L * result.ownBytes() < bytes)) {
      String verdict = fit.rre() >= 1 ? "no better than none" : "poor";
      String centring = ", centre across a longer mode, or leave the centring out";
      return fit.withNote(
          "This fit is %s, and its file takes %s. Raise the budget%s."
              .formatted(
                  verdict,
                  whatTakes(bytes, result),
                  treatment.centered().isEmpty() ? "" : centring));
    }
    return limit.isUsedBy(new RateDistortion((double) bytes, fit.rre()))
        ? fit
        : fit.withNote(
            "The file takes only %s bytes, since rounding and any rank limits leave nothing to buy with more."
                .formatted(Text.count(bytes)));
  }

  /** Says what a file's bytes go to. */
  private String whatTakes(long bytes, Encoded result) {
    Map<String, Integer> sizes = body.sizes();
    sizes.put(
        "means", result.parts().stream().mapToInt(part -> part.length).sum() - result.ownBytes());
    sizes.put("core and factors", result.ownBytes());
    sizes.put("header", (int) bytes - sizes.values().stream().mapToInt(size -> size).sum());
    return sizes.entrySet().stream()
        .filter(field -> field.getValue() > 0)
        .map(field -> Text.count(field.getValue()) + " for the " + field.getKey())
        .collect(Collectors.joining(", ", Text.count(bytes) + " bytes (", ")"));
  }

  @Override
  public Result reaching(double maxRre) {
    Compressor compressor = compressor(new CodingLimit(false, maxRre));
    // A little under it, so that another way to sum the error does not find it over.
    double aim = maxRre - Math.max(1e-9 * maxRre, Math.min(1e-13, maxRre / 1000));
    if (hasGaps) { // The search counts the error in the filled gaps too, so it may aim higher.
      Encoded trial = compressor.under(new CodingLimit(false, aim)).orElse(null);
      double observed = trial == null ? 0 : decoded(trial).rre();
      aim *= trial == null || observed == 0 ? 1 : trial.cost().error() / observed;
    }
    for (int retry = 0; ; retry++) {
      Encoded result =
          retry == MOST_RETRIES ? null : compressor.under(new CodingLimit(false, aim)).orElse(null);
      Result fit = decoded(result == null ? compressor.finest() : result);
      if (fit.rre() <= maxRre || result == null) {
        return fit;
      }
      aim = result.cost().error() * Math.pow(maxRre / fit.rre(), 2 + retry);
    }
  }

  private Result decoded(Encoded result) {
    Result fit = CompactFiles.decode(body.file(result.parts(), 0, 0));
    Decomposition decoded = fit.decomposition();
    Residual residual = Residual.of(decoded, x, norm);
    double original = residual.rre();
    double rre = original;
    if (!treatment.isEmpty()) {
      Tensor rest = Treated.of(decoded).treatment().apply(x);
      rre = Residual.of(Treated.innerOf(decoded), rest, treatedNorm).rre();
    }
    return fit.with(Treated.of(decoded).withFile(body.file(result.parts(), rre, original)))
        .with(Errors.of(rre, original).withMaxAbs(residual.largest()));
  }

  @Override
  public void close() {
    boxes.forEach(SliceBox::close);
    if (hasGaps) {
      treated.close();
    }
  }
}
