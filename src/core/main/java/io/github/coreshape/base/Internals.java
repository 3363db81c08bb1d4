package io.github.coreshape.base;

/**
 * The door from a type that users see to the one that the library computes with. It is a static
 * call in a package that they do not import, so Tab on their objects lists nothing of it.
 */
public final class Internals {
  /** A type that users see, around a T. */
  public abstract static class Holder<T> {
    /** Returns what this holds. */
    protected abstract T inside();
  }

  private Internals() {}

  /** Returns what a type that users see holds. */
  public static <T> T of(Holder<T> holder) {
    return holder.inside();
  }
}
