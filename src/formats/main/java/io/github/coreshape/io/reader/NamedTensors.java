package io.github.coreshape.io.reader;

import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.tensor.Tensor;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;

/** Tensors by name, which are looked at one at a time, so that not all need be in memory. */
public interface NamedTensors extends AutoCloseable {
  /** Returns the mode lengths of each array that may be real data, in the holder's order. */
  Map<String, long[]> dims();

  /** Works on one tensor, which may be freed afterwards. */
  <T> T with(String name, Function<Tensor, T> work);

  /** Returns what the user should know about the reading so far. */
  default List<String> notes() {
    return List.of();
  }

  @Override
  default void close() {}

  /** Takes tensors that are in memory, and that stay their owner's. */
  static Supplier<NamedTensors> of(Map<String, Tensor> given) {
    Map<String, Tensor> tensors = new LinkedHashMap<>(given);
    return () ->
        new NamedTensors() {
          @Override
          public Map<String, long[]> dims() {
            Map<String, long[]> dims = new LinkedHashMap<>();
            tensors.forEach((name, x) -> dims.put(name, x.dims()));
            return dims;
          }

          @Override
          public <T> T with(String name, Function<Tensor, T> work) {
            Tensor x = Objects.requireNonNull(tensors.get(name));
            try (Tensor dense = x.isSparse() ? Sparse.dense(x, "A shared budget") : null) {
              return work.apply(dense == null ? x : dense);
            }
          }
        };
  }
}
