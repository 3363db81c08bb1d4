/** Why Tucker packing is hard: the reduction of Theorem 3.6, and traps for the greedy rules. */
package io.github.coreshape.packing.hardness;
