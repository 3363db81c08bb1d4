package io.github.coreshape.course;

/** What an exercise throws until it is answered. A check reports it, and Run All goes on. */
public final class Unanswered extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Marks the place where an answer goes. */
  public Unanswered() {
    super("This exercise is not answered yet.");
  }
}
