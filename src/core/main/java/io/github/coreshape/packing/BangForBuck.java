package io.github.coreshape.packing;

/**
 * HOSVD-bang-for-buck (Section 6.1): as {@link Greedy}, but takes the step r → r′ with the largest
 * (f(r′) − f(r)) / (cost(r′) − cost(r)). No guarantee.
 */
final class BangForBuck extends Greedy {
  @Override
  double score(double gain, long price) {
    return gain / (double) price;
  }

  @Override
  public String toString() {
    return "bang-for-buck";
  }
}
