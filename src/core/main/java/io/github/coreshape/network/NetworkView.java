package io.github.coreshape.network;

import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.stream.IntStream;

/** A {@link Network} as a decomposition. Each format adds its own terms. */
public class NetworkView implements Decomposition {
  final Network network;

  /** Takes the arrays, which {@link Network#of} gives back. */
  protected NetworkView(Network network) {
    this.network = network;
  }

  /** Shows other arrays, of the same layout but for its lengths, in this format. */
  protected NetworkView over(Network other) {
    return other.view();
  }

  @Override
  public double rre(Tensor x) {
    return Slabs.rre(this, x);
  }

  @Override
  public long[] dims() {
    return network.layout.dims.clone();
  }

  @Override
  public Shape shape() {
    return Shape.of(network.ranks);
  }

  @Override
  public long parameters() {
    return IntStream.rangeClosed(0, network.layout.root)
        .mapToLong(v -> network.node(v).size())
        .sum();
  }

  @Override
  public Tensor box(long[] from, long[] lengths) {
    return network.box(from, lengths);
  }

  @Override
  public String format() {
    return network.layout.name;
  }

  @Override
  public String formatInWords() {
    return format().equals(TreeLayout.BALANCED)
        ? "balanced hierarchical Tucker decomposition"
        : network.layout.inWords();
  }
}
