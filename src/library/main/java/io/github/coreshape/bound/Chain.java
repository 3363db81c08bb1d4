package io.github.coreshape.bound;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.ProvenSvd;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Makes the proof of {@link CappedTails} on one tensor, edge after edge. It keeps the singular
 * values of X itself, with which many certificates start.
 */
final class Chain {
  /** A certificate, and what it proves. */
  record Proof(Certificate certificate, CappedTails tails) {}

  private final Tensor x;
  private final int edges;
  private final Map<Set<Integer>, ProvenSvd> ofX = new HashMap<>();

  Chain(Tensor x, int edges) {
    this.x = x;
    this.edges = edges;
  }

  /** Takes singular values of X that are at hand, and returns Lemma A.3 for their edge. */
  Proof adopt(int edge, Set<Integer> side, ProvenSvd svd) {
    // Right vectors depend on the order in which the other modes were laid out.
    if (svd.vectors() != null && !svd.isTall() && side.size() == 1) {
      ofX.put(side, svd);
    }
    return new Proof(
        Certificate.NONE.then(side, 1),
        CappedTails.none(edges, x.size())
            .charging(edge, svd, Math.pow(svd.norm() / x.norm(), 2), 1, 0));
  }

  /** Tells whether a step on X itself has its singular values already. */
  boolean knows(Plan.Step step, double rre) {
    ProvenSvd svd = ofX.get(step.side());
    return svd != null && svd.precision().compareTo(Precision.forBound(rre, step.rank())) >= 0;
  }

  /**
   * Follows a plan. Each edge may also be the last, uncapped, which costs nothing more; so there is
   * one certificate for each.
   *
   * @param lost about what each edge alone loses at the plan's ranks, which decides the thresholds
   * @param rre about what is to be proven, which decides the precision
   */
  List<Proof> follow(Plan plan, double[] lost, double rre) {
    List<Proof> proofs = new ArrayList<>();
    Certificate taken = Certificate.NONE;
    CappedTails charged = CappedTails.none(edges, x.size());
    double moved = 0;
    Remainder y = Remainder.of(x);
    try {
      for (int at = 0; at < plan.steps().size(); at++) {
        Plan.Step step = plan.steps().get(at);
        y = y.merging(step.side()).readyFor(step.side(), rre < Spectrum.RESIDUAL_BELOW);
        ProvenSvd svd = singularValues(y, plan, at, rre);
        if (svd == null) {
          break;
        }
        double weight = Math.pow(svd.norm() / y.unit(), 2);
        proofs.add(
            new Proof(
                taken.then(step.side(), 1), charged.charging(step.edge(), svd, weight, 1, moved)));
        if (svd.vectors() == null && at == 0) {
          break;
        } else if (svd.vectors() == null) {
          continue; // Nothing can be passed on, so the next edge takes this one's place.
        }
        double[] w = Arrays.stream(svd.spectrum().shares()).map(share -> weight * share).toArray();
        double later = plan.steps().stream().skip(at + 1L).mapToDouble(s -> lost[s.edge()]).sum();
        double t = threshold(svd, w, step, later, y.y().size() > Remainder.room(x));
        double[] above = Arrays.stream(w).filter(value -> value > t).toArray();
        if (at + 1 == plan.steps().size() || above.length == 0 || !Double.isFinite(1 / y.unit())) {
          break;
        }
        taken = taken.then(step.side(), t);
        charged = charged.charging(step.edge(), svd, weight, t, moved);
        moved += rounding(svd);
        y = y.lowered(y.axis(step.side()), svd, above, t);
      }
    } finally {
      y.close();
    }
    return proofs;
  }

  /** Of a large tensor, no more is passed on than was planned, as each value is dear. */
  private static double threshold(
      ProvenSvd svd, double[] w, Plan.Step step, double later, boolean large) {
    long vectors = requireNonNull(svd.vectors()).dim(1);
    int most = (int) (large ? Math.min(vectors, step.passedOn()) : vectors);
    int count = Threshold.passedOn(w, step.rank(), later, most);
    return count == svd.length() ? 0 : w[Math.min(count, w.length - 1)];
  }

  /**
   * Returns how far, over ‖X‖, passing on may move Y. The vectors are orthonormal only up to
   * LAPACK's rounding, and each entry of a product is a sum over one side. The product is made up
   * to twice.
   */
  private double rounding(ProvenSvd svd) {
    double ofProduct = Math.sqrt((double) x.size());
    return 2 * ProvenSvd.ROUNDOFF * svd.length() * (ProvenSvd.LAPACK_ROUNDOFFS + ofProduct);
  }

  /** Returns null if memory does not allow them. */
  private @Nullable ProvenSvd singularValues(Remainder y, Plan plan, int at, double rre) {
    Plan.Step step = plan.steps().get(at);
    int axis = y.axis(step.side());
    long length = y.y().dims()[axis];
    long side = Math.min(length, y.y().size() / length);
    int count = (int) Math.min(side, Threshold.vectors(step.rank()));
    int height = plan.blockHeight(at, (double) side);
    Precision precision = Precision.forBound(rre, step.rank());
    boolean held = y.y().pending().isEmpty();
    if (at == 0 && knows(step, rre)) {
      return ofX.get(step.side());
    } else if (height > 0) {
      return held ? ProvenSvd.inBlocks(y.y().x(), axis, height) : null;
    } else if (!held && (precision == Precision.QR || y.y().slabMode(axis).isEmpty())) {
      return null;
    }
    boolean last = at > 0 && at + 1 == plan.steps().size();
    ProvenSvd svd = ProvenSvd.of(y.y(), axis, last ? 0 : count, precision);
    if (at == 0) {
      ofX.put(step.side(), svd);
    }
    return svd;
  }
}
