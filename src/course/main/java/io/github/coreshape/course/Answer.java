package io.github.coreshape.course;

/** A student's function of three arguments, for which Java has no interface of its own. */
@FunctionalInterface
public interface Answer<A, B, C, R> {
  /** Runs the student's code. */
  R apply(A first, B second, C third);
}
