/** Cards, as HTML and plain text, with their drawings; and the page of {@code compare}. */
package io.github.coreshape.report.html;
