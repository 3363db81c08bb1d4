/**
 * Chooses ranks from number sequences and a budget: the Tucker packing problem of Ghadiri,
 * Fahrbach, Fu and Mirrokni (ICML 2023), and its solvers. Start at {@link
 * io.github.coreshape.packing.PackingSolvers}. Nothing here needs a tensor or native code.
 */
package io.github.coreshape.packing;
