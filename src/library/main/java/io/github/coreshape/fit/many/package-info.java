/** One budget for many tensors, which starts at {@code Allocation}. */
package io.github.coreshape.fit.many;
