/** Formats that store an array of numbers. */
package io.github.coreshape.io.array;
