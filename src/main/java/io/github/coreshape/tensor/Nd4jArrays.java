package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import java.lang.ref.Reference;
import java.util.Arrays;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;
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
    long size = Dims.size(dims);
    ElementType type =
        Arrays.stream(ElementType.values())
            .filter(candidate -> candidate.inNd4j() == array.dataType())
            .findFirst()
            .orElse(ElementType.FLOAT64);
    INDArray packed = array.castTo(type.inNd4j());
    if (packed.isView() || packed.ordering() != 'c' || !Shape.hasDefaultStridesForShape(packed)) {
      packed = packed.dup('c');
    }
    Block block = Block.data(type, size);
    try {
      Pointer.memcpy(block.at(0), packed.data().addressPointer(), size * type.bytes());
    } finally {
      Reference.reachabilityFence(packed);
    }
    return new Tensor(new Storage.InMemory(block, type), 0, false, dims, null);
  }

  static INDArray toArray(Tensor x) {
    Memory.require((double) x.size() * Double.BYTES, "An ND4J copy of this tensor");
    INDArray array = Nd4j.createUninitializedDetached(DataType.DOUBLE, 'c', x.dims());
    DoublePointer out = new DoublePointer(array.data().addressPointer());
    x.forEachRun((values, count) -> out.put(values, 0, count).position(out.position() + count));
    return array;
  }
}
