/** Images, and stacks of them. */
package io.github.coreshape.io.image;
