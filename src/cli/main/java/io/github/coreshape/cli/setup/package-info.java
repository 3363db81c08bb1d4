/** The commands that set a machine up: the sample data and the Jupyter kernel. */
package io.github.coreshape.cli.setup;
