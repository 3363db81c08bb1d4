/**
 * What a user may have to say about a file. Each format has a class of its own in a package below
 * this one, so a format's library loads only when it is used.
 */
package io.github.coreshape.io;
