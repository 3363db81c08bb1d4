/** The commands. Their flags and JSON keys are the interface; these classes are not. */
package io.github.coreshape.cli;
