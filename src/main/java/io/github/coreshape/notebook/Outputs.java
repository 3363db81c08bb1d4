package io.github.coreshape.notebook;

/** How each type looks in a notebook. */
final class Outputs {
  private Outputs() {}

  static void registerWith(Kernel kernel) {}
}
