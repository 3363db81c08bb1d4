package io.github.coreshape.result;

import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.Optional;

/**
 * Where a fit came from.
 *
 * @param solver the name of what chose the ranks
 * @param labels what the tensor's modes and indices are called
 * @param tensorName what the tensor is called, which is not saved
 * @param inputType how its entries were stored, if that is known
 */
public record Origin(
    String solver,
    ModeLabels labels,
    String tensorName,
    Optional<ElementType> inputType,
    double seconds) {
  /** The solver of a fit whose ranks the user chose. */
  public static final String GIVEN_SHAPE = "given";

  /** Takes the labels, the name and the type of the tensor that was fitted. */
  public Origin from(Tensor x) {
    return new Origin(solver, x.labels(), x.name(), Optional.of(x.type()), seconds);
  }

  /** Names what chose the ranks. */
  public Origin by(String otherSolver) {
    return new Origin(otherSolver, labels, tensorName, inputType, seconds);
  }

  /** Takes the time since a reading of {@link System#nanoTime}. */
  public Origin startedAt(long nanos) {
    return new Origin(solver, labels, tensorName, inputType, (System.nanoTime() - nanos) / 1e9);
  }
}
