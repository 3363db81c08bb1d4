/** Where entries lie (in memory, in a file, or as a sparse list), and the passes over them. */
package io.github.coreshape.storage;
