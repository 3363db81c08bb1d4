package io.github.coreshape;

import io.github.coreshape.io.reader.ArrayFile;
import io.github.coreshape.io.reader.NamedTensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.Map;

/**
 * Fits a tensor in one call: which ranks to take, what is lost, and what no choice could beat.
 *
 * <pre>{@code
 * Tensor x = Samples.indianPines();
 * Fit fit = CoreShape.fit(x, Budget.percent(2));
 * Fit train = CoreShape.on(x).format("tt").fitMaxRre(0.001);
 * }</pre>
 */
public final class CoreShape {
  private CoreShape() {}

  /** Returns the Tucker decomposition whose ranks stand above the noise of X. */
  public static Fit fit(Tensor x) {
    return on(x).fit();
  }

  /** Returns the best Tucker decomposition found that stores no more numbers than the budget. */
  public static Fit fit(Tensor x, Budget budget) {
    return on(x).fit(budget);
  }

  /** Returns the compact fit of least error found whose .csz file is within the budget. */
  public static Fit fit(Tensor x, ByteBudget budget) {
    return on(x).fit(budget);
  }

  /** Returns a Tucker decomposition of this shape. */
  public static Fit fit(Tensor x, Shape shape) {
    return on(x).fit(shape);
  }

  /** Returns the smallest Tucker decomposition found whose RRE (squared ratio) is at most this. */
  public static Fit fitMaxRre(Tensor x, double maxRre) {
    return on(x).fitMaxRre(maxRre);
  }

  /** Returns the compact fit with the smallest .csz file found whose RRE is at most this. */
  public static Fit fitCompact(Tensor x, double maxRre) {
    return on(x).fitCompact(maxRre);
  }

  /** Starts a fit with options: solver, format, rank limits, missing values. */
  public static Fitter on(Tensor x) {
    return new Fitter(x);
  }

  /** Shares one budget among named tensors, for the least mean RRE found. */
  public static Fits fitAll(Map<String, Tensor> tensors, Budget budget) {
    return onAll(tensors).fit(budget);
  }

  /** Starts a fit of named tensors with options: which of them, weights, whole modes. */
  public static ManyFitter onAll(Map<String, Tensor> tensors) {
    return new ManyFitter(NamedTensors.of(tensors), null, none -> {});
  }

  /**
   * Starts a fit of the arrays of a .safetensors, .npz, HDF5, netCDF or MATLAB file. They are read
   * one at a time.
   */
  public static ManyFitter onAll(Path file) {
    return new ManyFitter(() -> ArrayFile.open(file), file, none -> {});
  }
}
