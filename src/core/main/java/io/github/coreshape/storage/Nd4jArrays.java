package io.github.coreshape.storage;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.linalg.Natives;
import java.util.Arrays;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.Shape;
import org.nd4j.linalg.factory.Nd4j;

/** Copies between tensors and ND4J arrays. A shared buffer would let a tensor change. */
public final class Nd4jArrays {
  private Nd4jArrays() {}

  public static NdArray copyOf(INDArray array) {
    checkAlive(array);
    if (array.isS()) {
      throw new BadInputException("The array holds text: give one of real numbers.");
    }
    long[] dims = array.isEmpty() ? new long[] {0} : array.shape();
    Dims.denseSize(dims);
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
    return new NdArray(new Storage.InMemory(block, type), false, dims);
  }

  /** Refuses what ND4J's own operations refuse: memory that is gone, or now holds other data. */
  private static void checkAlive(INDArray array) {
    if (array.wasClosed() || (!array.isEmpty() && array.data().wasClosed())) {
      throw new BadInputException(
          "The array was closed, and its memory is gone: make the tensor before closing it.");
    }
    MemoryWorkspace workspace = array.isAttached() ? array.data().getParentWorkspace() : null;
    if (workspace != null
        && workspace.getWorkspaceType() != MemoryWorkspace.Type.CIRCULAR
        && (!workspace.isScopeActive()
            || workspace.getGenerationId() != array.data().getGenerationId())) {
      throw new BadInputException(
          "The array lies in the workspace '%s', which has since been closed or reused: make the tensor, or call detach(), while the workspace is open.",
          workspace.getId());
    }
  }

  public static INDArray toArray(NdArray x) {
    Natives.ND4J.require();
    Ledger.require((double) x.size() * Double.BYTES, "An ND4J copy of this tensor");
    INDArray array = Nd4j.createUninitializedDetached(DataType.DOUBLE, 'c', x.dims());
    try (NdArray byRows = x.columnMajor ? x.copy() : null) {
      (byRows == null ? x : byRows)
          .forEach((position, values, count) -> Block.put(array, position, values, count));
    }
    return array;
  }
}
