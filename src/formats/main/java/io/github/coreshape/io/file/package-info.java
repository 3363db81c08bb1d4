/** What all readers and writers share: opening, atomic saving, and the wording of errors. */
package io.github.coreshape.io.file;
