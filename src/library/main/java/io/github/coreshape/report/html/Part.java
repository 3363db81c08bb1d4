package io.github.coreshape.report.html;

import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.List;

/**
 * One of the arrays that a decomposition stores.
 *
 * @param of the name of the mode that it belongs to, if any
 */
record Part(Role role, String name, String of, Tensor values) {
  enum Role {
    CORE,
    FACTOR,
    TREATMENT
  }

  /** Lists parts whose sizes add up to the decomposition's parameters. */
  static List<Part> of(Decomposition decomposition, ModeLabels labels) {
    List<String> modes = labels.names();
    List<Part> parts = new ArrayList<>();
    Decomposition inner = Treated.innerOf(decomposition);
    if (inner instanceof Tucker tucker) {
      parts.add(new Part(Role.CORE, "core", "", tucker.core()));
      for (int mode = 0; mode < modes.size(); mode++) {
        if (!tucker.isWhole(mode)) {
          Tensor factor = tucker.factor(mode).withModeNames(modes.get(mode), "component");
          parts.add(new Part(Role.FACTOR, "factor of", modes.get(mode), factor));
        }
      }
    } else if (inner instanceof TensorTrain train) {
      for (int mode = 0; mode < modes.size(); mode++) {
        parts.add(
            new Part(Role.CORE, "G" + mode + ", the core of", modes.get(mode), train.core(mode)));
      }
    } else if (inner instanceof TreeNetwork network) {
      for (int node = 0; node <= network.tree().root(); node++) {
        parts.add(
            node < modes.size()
                ? new Part(
                    Role.FACTOR, "A" + node + ", the leaf of", modes.get(node), network.node(node))
                : new Part(Role.CORE, "T" + node, "", network.node(node)));
      }
    }
    Treatment treatment = Treated.treatmentOf(decomposition);
    for (int mode : treatment.centered()) {
      parts.add(new Part(Role.TREATMENT, "mean across", modes.get(mode), treatment.mean(mode)));
    }
    for (int mode : treatment.scaled()) {
      parts.add(new Part(Role.TREATMENT, "scales of", modes.get(mode), treatment.scale(mode)));
    }
    return parts;
  }

  String title() {
    return of.isEmpty() ? name : name + " " + Corners.brief(of);
  }
}
