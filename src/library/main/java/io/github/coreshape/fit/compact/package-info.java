/** The search for a small .csz file, which starts at {@code CompactFormat}. */
package io.github.coreshape.fit.compact;
