/** Knows each format, and hands a file to its reader. */
package io.github.coreshape.io.reader;
