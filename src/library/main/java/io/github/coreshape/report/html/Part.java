package io.github.coreshape.report.html;

import io.github.coreshape.cp.Cp;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * One of the arrays that a decomposition stores.
 *
 * @param of the name of the mode that it belongs to, if any
 * @param isFactor whether it is a matrix or a vector that multiplies the parts before it
 */
record Part(String name, String of, Tensor values, boolean isFactor) {
  /** Lists parts whose sizes add up to the decomposition's parameters, with any core first. */
  static List<Part> of(Decomposition decomposition, ModeLabels labels) {
    List<String> modes = Ruler.shortened(labels.names());
    List<Part> parts = new ArrayList<>();
    Decomposition inner = Treated.innerOf(decomposition);
    if (inner instanceof Tucker tucker) {
      parts.add(new Part("core", "", tucker.core(), false));
      new TreeMap<>(tucker.factors())
          .forEach((mode, factor) -> parts.add(factor(modes.get(mode), factor)));
    } else if (inner instanceof Cp cp) {
      parts.add(new Part("weights", "", Tensor.of(cp.weights(), cp.rank()), true));
      IntStream.range(0, modes.size()).forEach(n -> parts.add(factor(modes.get(n), cp.factor(n))));
    } else if (inner instanceof NetworkView view) {
      TreeLayout layout = Network.of(view).layout;
      for (int node = 0; node <= layout.root; node++) {
        String of = layout.mode(node) < 0 ? "" : modes.get(layout.mode(node));
        String role = of.isEmpty() ? "" : layout.isTrain() ? ", the core of" : ", the leaf of";
        String name = TreeDrawing.letter(layout, node) + node + role;
        parts.add(new Part(name, of, Network.of(view).node(node), false));
      }
    }
    Treatment treatment = Treated.of(decomposition).treatment();
    for (int mode : treatment.centered()) {
      parts.add(new Part("mean across", modes.get(mode), treatment.mean(mode), false));
    }
    for (int mode : treatment.scaled()) {
      parts.add(new Part("scales of", modes.get(mode), treatment.scale(mode), false));
    }
    return parts;
  }

  private static Part factor(String mode, Tensor matrix) {
    return new Part("factor of", mode, matrix.withModeNames(mode, "component"), true);
  }

  String title() {
    return (name + " " + of).strip();
  }
}
