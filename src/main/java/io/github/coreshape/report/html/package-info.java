/** Cards, tables and pages as HTML. */
package io.github.coreshape.report.html;
