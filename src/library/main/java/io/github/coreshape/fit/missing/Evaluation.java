package io.github.coreshape.fit.missing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Computes a network at a set of entries, and the derivatives of the error by its numbers.
 *
 * <p>Entries that agree in the indices below an edge share the work below it. So no step has more
 * pairs than there are entries, and none does more than rebuilding the whole tensor would.
 */
final class Evaluation {
  /** One sum over an edge, from the arrays numbered {@code a} and {@code b}. */
  private record Step(Contraction contraction, int a, int b, int node, int leg) {}

  private final List<List<Integer>> legs;
  private final List<Step> steps = new ArrayList<>();

  /** The entries in the order of the last result, with NaN where that has more. */
  private final double[] targets;

  /** The nodes, then the result of each step; and the derivatives by them. */
  private final double[][] values;

  private final double[][] derivatives;

  Evaluation(Observed entries, AxisOrder axes) {
    legs = axes.legs;
    int[][] rowOfEntry = new int[legs.size()][];
    int[] rows = new int[legs.size()];
    int[] result = new int[legs.size()];
    for (int node = 0; node <= axes.root; node++) {
      rowOfEntry[node] = new int[entries.count()];
      rows[node] = 1;
      result[node] = node;
      List<Integer> own = legs.get(node);
      for (int mode : own.stream().filter(axes::isMode).toList()) {
        int[] indices = entries.indices(mode);
        for (int entry = 0; entry < indices.length; entry++) {
          rowOfEntry[node][entry] =
              rowOfEntry[node][entry] * (int) axes.dims[mode] + indices[entry];
        }
        rows[node] *= axes.length(mode);
      }
      for (int axis = own.size() - 1; axis >= 0; axis--) {
        int child = own.get(axis) - axes.edge(0);
        if (child >= 0 && child != node) {
          Contraction sum =
              new Contraction(rowOfEntry[node], rows[node], rowOfEntry[child], rows[child]);
          steps.add(new Step(sum, result[node], result[child], node, own.get(axis)));
          rows[node] = sum.pairs();
          result[node] = axes.root + steps.size();
          rowOfEntry[child] = new int[0];
        }
      }
    }
    targets = new double[rows[axes.root]];
    Arrays.fill(targets, Double.NaN);
    for (int entry = 0; entry < entries.count(); entry++) {
      targets[rowOfEntry[axes.root][entry]] = entries.values[entry];
    }
    values = new double[legs.size() + steps.size()][0];
    derivatives = new double[values.length][0];
  }

  /** Tells whether this serves a network. The ranks do not matter. */
  boolean serves(AxisOrder axes) {
    return legs.equals(axes.legs);
  }

  /** Returns the sum of the squared errors, and keeps what {@link #gradient} needs. */
  double loss(AxisOrder axes, double[][] nodes) {
    double[] errors = forward(axes, nodes);
    double sum = 0;
    for (int i = 0; i < errors.length; i++) {
      double error = Double.isNaN(targets[i]) ? 0 : errors[i] - targets[i];
      errors[i] = error;
      sum += error * error;
    }
    return sum;
  }

  /**
   * Returns how many equal errors the last loss is worth: few, if a few entries hold most of it.
   */
  double evenness() {
    double squares = 0;
    double fourthPowers = 0;
    for (double error : derivatives[derivatives.length - 1]) {
      squares += error * error;
      fourthPowers += error * error * error * error;
    }
    return fourthPowers > 0 ? squares * squares / fourthPowers : targets.length;
  }

  /** Returns half the derivatives of the last loss, which hold until the next call. */
  double[][] gradient() {
    for (int i = steps.size() - 1; i >= 0; i--) {
      Step step = steps.get(i);
      step.contraction.backward(
          values[step.a],
          values[step.b],
          derivatives[legs.size() + i],
          sized(derivatives, step.a, values[step.a].length),
          sized(derivatives, step.b, values[step.b].length));
    }
    return Arrays.copyOf(derivatives, legs.size());
  }

  /**
   * Estimates half the second derivative of the loss by each number. That is a sum of squares of
   * sums; squaring the terms instead drops only products of different components.
   */
  double[][] curvature(AxisOrder axes, double[][] nodes) {
    double[][] squares =
        Arrays.stream(nodes).map(n -> HeapArrays.map(n, v -> v * v)).toArray(double[][]::new);
    double[] counts = forward(axes, squares);
    for (int i = 0; i < counts.length; i++) {
      counts[i] = Double.isNaN(targets[i]) ? 0 : 1;
    }
    return gradient();
  }

  /** Returns the guesses, in an array that the caller turns into the derivatives by them. */
  private double[] forward(AxisOrder axes, double[][] nodes) {
    System.arraycopy(nodes, 0, values, 0, nodes.length);
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      long length = step.contraction.pairs();
      for (int leg : legs.get(step.node).subList(0, legs.get(step.node).indexOf(step.leg))) {
        length *= axes.isMode(leg) ? 1 : axes.length(leg);
      }
      step.contraction.forward(
          values[step.a], values[step.b], sized(values, nodes.length + i, length));
    }
    int last = values.length - 1;
    derivatives[last] = steps.isEmpty() ? values[last].clone() : values[last];
    return derivatives[last];
  }

  private static double[] sized(double[][] buffers, int which, long length) {
    if (buffers[which].length != length) {
      buffers[which] = new double[Math.toIntExact(length)];
    }
    return buffers[which];
  }
}
