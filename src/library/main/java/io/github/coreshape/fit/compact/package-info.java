/** The search for a small .csz file, which starts at {@code Compaction}. */
package io.github.coreshape.fit.compact;
