package io.github.coreshape.result;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.storage.Strides;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The means and scales that turn a tensor X into the treated tensor T = (X − Σ means) / Π scales,
 * which is what a centred or scaled fit decomposes. Each is a tensor of X's order that is repeated
 * along its modes of length 1, as NumPy broadcasts it.
 *
 * <pre>{@code
 * Treatment treatment = CoreShape.on(x).center(0).scale(1).fit(Budget.percent(5)).treatment();
 * Tensor mean = treatment.mean(0);     // 1 x I₁ x I₂
 * Tensor treated = treatment.apply(x);
 * }</pre>
 */
public final class Treatment {
  private final long[] dims;
  private final Map<Integer, Tensor> means;
  private final Map<Integer, Tensor> scales;

  private Treatment(long[] dims, Map<Integer, Tensor> means, Map<Integer, Tensor> scales) {
    this.dims = dims;
    this.means = means;
    this.scales = scales;
  }

  /** Returns the treatment that leaves a tensor of these lengths as it is. */
  public static Treatment none(long[] dims) {
    return new Treatment(dims.clone(), Map.of(), Map.of());
  }

  /** Sets a copy of the mean across a mode. */
  public Treatment withMean(int mode, Tensor mean) {
    Dims.checkSame(meanDims(mode), mean.dims());
    return new Treatment(dims, and(means, mode, mean.copy()), scales);
  }

  /** Sets the scales of a mode's slices. */
  public Treatment withScale(int mode, double[] values) {
    if (Arrays.stream(values).anyMatch(value -> value <= 0)) {
      throw new BadInputException("A scale of mode %d is not positive: fit it again.", mode);
    }
    return new Treatment(dims, means, and(scales, mode, Tensor.of(values, Dims.only(dims, mode))));
  }

  private static Map<Integer, Tensor> and(Map<Integer, Tensor> earlier, int mode, Tensor array) {
    if (!Double.isFinite(array.norm())) {
      throw new BadInputException("The mean or scale of mode %d overflows: scale X down.", mode);
    }
    Map<Integer, Tensor> more = new LinkedHashMap<>(earlier);
    more.put(mode, array);
    return more;
  }

  /** Returns the scales alone. */
  public Treatment withoutMeans() {
    return new Treatment(dims, Map.of(), scales);
  }

  /** Returns the scales that apply to the mean across a mode: those of the other modes. */
  public Treatment ofMean(int mode) {
    Map<Integer, Tensor> others = new LinkedHashMap<>(scales);
    others.remove(mode);
    return new Treatment(meanDims(mode), Map.of(), others);
  }

  /** Returns the lengths of the mean across a mode. */
  public long[] meanDims(int mode) {
    Dims.checkMode(mode, dims.length);
    return IntStream.range(0, dims.length).mapToLong(n -> n == mode ? 1 : dims[n]).toArray();
  }

  /** Tells whether nothing is centred or scaled. */
  public boolean isEmpty() {
    return means.isEmpty() && scales.isEmpty();
  }

  /** Returns the modes across which the mean was subtracted, in the order in which it was. */
  public List<Integer> centered() {
    return List.copyOf(means.keySet());
  }

  /** Returns the modes whose slices were scaled, in the order in which they were. */
  public List<Integer> scaled() {
    return List.copyOf(scales.keySet());
  }

  /** Returns the mean across a mode. It has X's lengths, but 1 in that mode. */
  public Tensor mean(int mode) {
    return find(means, mode, "centred");
  }

  /** Returns what each slice of a mode was divided by. All other modes have length 1. */
  public Tensor scale(int mode) {
    return find(scales, mode, "scaled");
  }

  private static Tensor find(Map<Integer, Tensor> arrays, int mode, String done) {
    Tensor array = arrays.get(mode);
    if (array == null) {
      throw new BadInputException(
          "Mode %d was not %s: the modes that were are %s.", mode, done, arrays.keySet());
    }
    return array.withName("");
  }

  /** Returns the count of stored numbers. */
  public long parameters() {
    return Stream.concat(means.values().stream(), scales.values().stream())
        .mapToLong(Tensor::size)
        .sum();
  }

  /**
   * Returns a tensor of X's lengths with these means subtracted and these scales divided out. The
   * result is worked out as it is read, so it takes no memory, and the tensor must stay open.
   */
  public Tensor apply(Tensor x) {
    Dims.checkSame(dims, x.dims());
    long[] corner = new long[dims.length];
    List<Entries.Visitor> steps = new ArrayList<>();
    means.values().forEach(mean -> steps.add(step((a, b) -> a - b, mean, corner, x)));
    scales.values().forEach(scale -> steps.add(step((a, b) -> a / b, scale, corner, x)));
    Entries.Visitor all = (at, run, count) -> steps.forEach(step -> step.visit(at, run, count));
    return Tensor.of(EditedStorage.view(Tensors.array(x), all), x);
  }

  /** Returns the decomposition of X that a decomposition of the treated tensor stands for. */
  public Decomposition around(Decomposition treated) {
    Dims.checkSame(dims, treated.dims());
    return isEmpty() ? treated : new Treated(treated, this, null, null);
  }

  /** Takes a box of doubles in memory back to X's units, in place. */
  void undo(long[] corner, Tensor box) {
    scales
        .values()
        .forEach(scale -> Tensors.array(box).edit(step((a, b) -> a * b, scale, corner, box)));
    means.values().forEach(mean -> Tensors.array(box).edit(step(Double::sum, mean, corner, box)));
  }

  /** Returns the edit that joins each entry of a box with its partner in a mean or a scale. */
  private static Entries.Visitor step(
      DoubleBinaryOperator join, Tensor array, long[] corner, Tensor box) {
    Strides pairs = Strides.broadcast(Tensors.array(box), corner, array.dims());
    Block others = Tensors.array(array).block();
    return (position, values, count) -> {
      long[] at = pairs.partners(position, count);
      for (int i = 0; i < count; i++) {
        values[i] = join.applyAsDouble(values[i], others.get(at[i]));
      }
    };
  }

  /** Returns "centred", "scaled" or "centred and scaled". */
  public String adjective() {
    return scales.isEmpty() ? "centred" : means.isEmpty() ? "scaled" : "centred and scaled";
  }

  /** Says what was done, and calls the modes by their names. */
  public String describe(ModeLabels labels) {
    IntFunction<String> name = mode -> Modes.spell(labels, mode);
    return isEmpty()
        ? "neither centred nor scaled"
        : Stream.concat(
                means.keySet().stream().map(mode -> "centred across " + name.apply(mode)),
                scales.keySet().stream().map(mode -> "scaled within " + name.apply(mode)))
            .collect(Collectors.joining(", "));
  }

  @Override
  public String toString() {
    return describe(ModeLabels.plain(dims.length));
  }
}
