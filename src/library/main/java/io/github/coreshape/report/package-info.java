/**
 * Fits and experiments as Tablesaw tables, and plots as Tablesaw figures. Start with {@link
 * io.github.coreshape.report.Tables}, {@link io.github.coreshape.report.Plots} and {@link
 * io.github.coreshape.report.Experiment}. This package decides what is shown. It draws with {@code
 * report.plotly}, and {@code report.html} builds on both.
 */
package io.github.coreshape.report;
