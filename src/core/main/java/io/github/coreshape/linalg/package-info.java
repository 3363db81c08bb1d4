/** Native memory, BLAS, LAPACK and threads. No other package holds a pointer. */
package io.github.coreshape.linalg;
