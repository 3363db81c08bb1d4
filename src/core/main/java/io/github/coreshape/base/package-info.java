/** What every other package needs: the one input exception, and progress with interruption. */
package io.github.coreshape.base;
