package io.github.coreshape.fit.compact;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.codec.CompactFiles;
import io.github.coreshape.codec.FileBody;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Residual;
import io.github.coreshape.fit.compact.FileAttempt.Encoded;
import io.github.coreshape.fit.missing.WithGaps;
import io.github.coreshape.fit.treated.Preprocessing;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.Holes;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.shapes.ShapeSpace;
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
public final class Compaction implements AutoCloseable {
  /** From this RRE on, a note says so if most of the file is not the decomposition. */
  private static final double POOR_RRE = 0.5;

  /** What is fitted. It has NaN in any gaps that are kept. */
  private final Tensor x;

  private final boolean keepsGaps;
  private final Options options;
  private final Treatment treatment;
  private final FileBody body;
  private final double norm;
  private final double treatedNorm;
  private final List<String> notes = new ArrayList<>();
  private final List<ReducedPart> parts = new ArrayList<>();
  private final Temporaries made = new Temporaries();

  /** Takes the options of a plain fit, and its way with gaps. */
  public Compaction(Tensor given, WithGaps plain, Preprocessing preprocessing) {
    boolean keep = plain.how() == WithGaps.How.KEEP;
    options = plain.options();
    Tensor seen = Masks.hide(given, plain.mask());
    boolean hasGaps = plain.how() != WithGaps.How.REFUSE && Double.isNaN(seen.norm());
    if (hasGaps && plain.how() == WithGaps.How.IMPUTE) {
      throw new BadInputException(
          "A compact fit cannot impute, since it would spend bytes on guesses and count them in its"
              + " error: use --missing keep (in Java, Missing.KEEP) to store the gaps as gaps, or fill"
              + " them first and compress the result.");
    } else if (hasGaps) {
      String fate =
          keep ? "are missing, and are restored as NaN." : "were missing, and count as 0.";
      notes.add(Masks.countGaps(seen) + " " + fate);
    }
    keepsGaps = hasGaps && keep;
    Tensor observed = hasGaps ? Masks.zeroed(seen) : seen;
    observed.checkFinite();
    norm = observed.norm();
    x = hasGaps && !keep ? made.add(Masks.copyIfRoom(observed)) : seen;
    treatment = withStorableScales(preprocessing.measure(x, ofMeansThatOnlyGapsUse -> {}));
    body = new FileBody(given, treatment, hasGaps && !keep, keepsGaps ? Holes.of(x) : null);
    treatedNorm = treatment.isEmpty() ? norm : Masks.zeroed(treatment.apply(x)).norm();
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

  private Compressor compressor(CodingLimit limit) {
    double unit = treatedNorm == 0 ? 1 : treatedNorm;
    for (int mode : treatment.centered()) {
      Tensor mean = treatment.ofMean(mode).apply(treatment.mean(mode));
      parts.add(new ReducedPart(mean, unit / repeats(mode), RankLimits.none(), limit));
    }
    Tensor treated = treatment.isEmpty() ? x : treatment.apply(x);
    if (keepsGaps) {
      ShapeSpace space = new ShapeSpace(x.dims(), options.limits());
      treated = made.add(Filling.of(treated, unit, space, limit));
    }
    parts.add(new ReducedPart(treated, unit, options.limits(), limit));
    return new Compressor(parts, body.bytes((long) limit.most()), options.hooi().sweeps(), limit);
  }

  /** Returns the norm that a 1 in the mean across a mode has in the treated tensor. */
  private double repeats(int mode) {
    return treatment.scaled().contains(mode)
        ? Arrays.stream(treatment.scale(mode).toArray()).map(s -> 1 / s).reduce(0, Math::hypot)
        : Math.sqrt((double) x.dim(mode));
  }

  /** Returns the fit of least error found whose file is within some bytes. */
  public Result withinBytes(long budget) {
    CodingLimit limit = new CodingLimit(true, (double) budget);
    Encoded file = compressor(limit).under(limit);
    Result fit = decoded(file);
    long bytes = fit.bytes().orElseThrow();
    String takes = whatTakes(bytes, file);
    if (bytes > budget) {
      throw new BadInputException(
          "A budget of %s bytes is too small, so raise it: the smallest compact file of this tensor takes %s.",
          Text.count(budget), takes);
    } else if (fit.rre() >= 1 || (fit.rre() >= POOR_RRE && 2L * file.ownBytes() < bytes)) {
      String verdict = fit.rre() >= 1 ? "no better than none" : "poor";
      String centring = ", centre across a longer mode, or leave the centring out";
      String mend = "Raise the budget" + (treatment.centered().isEmpty() ? "" : centring);
      notes.add("This fit is %s, and its file takes %s. %s.".formatted(verdict, takes, mend));
    } else if (!limit.isMetBy(new RateDistortion((double) bytes, fit.rre()))) {
      notes.add(
          "The file takes only %s bytes, since rounding and any rank limits leave nothing to buy with more."
              .formatted(Text.count(bytes)));
    }
    return noted(fit);
  }

  /** Says what a file's bytes go to. */
  private String whatTakes(long bytes, Encoded file) {
    Map<String, Integer> sizes = body.sizes();
    sizes.put("means", file.parts().stream().mapToInt(part -> part.length).sum() - file.ownBytes());
    sizes.put("core and factors", file.ownBytes());
    sizes.put("header", (int) bytes - sizes.values().stream().mapToInt(size -> size).sum());
    return sizes.entrySet().stream()
        .filter(field -> field.getValue() > 0)
        .map(field -> Text.count(field.getValue()) + " for the " + field.getKey())
        .collect(Collectors.joining(", ", Text.count(bytes) + " bytes (", ")"));
  }

  /** Returns the fit with the smallest file found that reaches an RRE. */
  public Result reaching(Goal.Reaching goal) {
    double most = goal.maxRre();
    // A little under it, so that another way to sum the error does not find it over.
    double wanted = most - Math.max(1e-9 * most, Math.min(1e-13, most / 1000));
    Compressor compressor = compressor(new CodingLimit(false, wanted));
    double aim = wanted;
    for (int tries = 0; ; tries++) {
      Encoded file = compressor.under(new CodingLimit(false, aim));
      Result fit = decoded(file);
      // The search counts the error in the filled gaps too, so with gaps it may aim higher.
      boolean mayRise = keepsGaps && tries == 0 && fit.rre() > 0;
      if (!mayRise && (fit.rre() <= most || file.cost().error() >= aim)) {
        return noted(goal.checked(fit));
      }
      aim = file.cost().error() * Math.pow(wanted / fit.rre(), mayRise ? 1 : 2 + tries);
    }
  }

  private Result decoded(Encoded file) {
    Result fit = CompactFiles.decode(body.file(file.parts(), 0, 0));
    Treated whole = Treated.of(fit.decomposition());
    Residual residual = Residual.of(whole, x, norm);
    double rre =
        treatment.isEmpty()
            ? residual.rre()
            : Residual.of(whole.inner(), whole.treatment().apply(x), treatedNorm).rre();
    return fit.with(whole.withFile(body.file(file.parts(), rre, residual.rre())))
        .with(Errors.of(rre, residual.rre()).withMaxAbs(residual.largest()));
  }

  private Result noted(Result fit) {
    long bytes = fit.bytes().orElseThrow();
    long input = x.size() * fit.origin().inputType().orElseThrow().bytes();
    if (bytes >= input) {
      notes.add(
          "Nothing is saved in size: the file takes %s bytes, and the tensor's entries only %s."
              .formatted(Text.count(bytes), Text.count(input)));
    }
    return fit.withNotes(notes);
  }

  @Override
  public void close() {
    parts.forEach(ReducedPart::close);
    made.close();
  }
}
