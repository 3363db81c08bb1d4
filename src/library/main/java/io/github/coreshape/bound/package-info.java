/** Lower bounds on the error of every decomposition within a budget, and their certificates. */
package io.github.coreshape.bound;
