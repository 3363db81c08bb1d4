/**
 * Tucker decompositions (HOSVD, ST-HOSVD, HOOI), their error bounds, and the search for a core
 * shape by its true error.
 */
package io.github.coreshape.tucker;
