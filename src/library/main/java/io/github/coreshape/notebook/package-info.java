/** Rich display in the Jupyter kernels JJava and IJava; see {@link Notebook}. */
package io.github.coreshape.notebook;
