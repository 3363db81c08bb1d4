package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import java.util.Arrays;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.Shape;
import org.nd4j.linalg.factory.Nd4j;

/** Copies between tensors and ND4J arrays. A shared buffer would let a tensor change. */
final class Nd4jArrays {
  private Nd4jArrays() {}

  static Tensor toTensor(INDArray array) {
    if (array.isS()) {
      throw new BadInputException("The array holds text: give one of real numbers.");
    }
    long[] dims = array.isEmpty() ? new long[] {0} : array.shape();
    Dims.size(dims);
    ElementType type =
        Arrays.stream(ElementType.values())
            .filter(candidate -> candidate.inNd4j() == array.dataType())
            .findFirst()
            .orElse(ElementType.FLOAT64);
    INDArray packed = array.castTo(type.inNd4j());
    if (packed.isView() || packed.ordering() != 'c' || !Shape.hasDefaultStridesForShape(packed)) {
      packed = packed.dup('c');
    }
    Block block = Block.copyOf(packed, type);
    return new Tensor(new Storage.InMemory(block, type), 0, false, dims, null);
  }

  static INDArray toArray(Tensor x) {
    Memory.require((double) x.size() * Double.BYTES, "An ND4J copy of this tensor");
    INDArray array = Nd4j.createUninitializedDetached(DataType.DOUBLE, 'c', x.dims());
    long[] position = {0};
    x.forEachRun(
        (values, count) -> {
          Block.put(array, position[0], values, count);
          position[0] += count;
        });
    return array;
  }
}
