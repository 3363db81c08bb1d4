package io.github.coreshape.multilinear;

import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;

/** Tensors that are freed together, at the end of a step. */
public final class Temporaries implements AutoCloseable {
  private final List<Tensor> tensors = new ArrayList<>();

  /** Returns the tensor, which will be closed with this. */
  public Tensor add(Tensor tensor) {
    tensors.add(tensor);
    return tensor;
  }

  @Override
  public void close() {
    tensors.forEach(Tensor::close);
  }
}
