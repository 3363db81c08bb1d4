package io.github.coreshape.fit.many;

import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;

/**
 * What one of many tensors got, and what its truncated HOSVD would get under equal shares.
 *
 * @param weight its part in the mean
 */
public record Share(
    String name, double weight, double norm, Result fit, long equalParameters, double equalRre) {
  public long entries() {
    return Dims.size(fit.dims());
  }
}
