/**
 * Experiments as Tablesaw tables, and plots as Tablesaw figures. Start with {@link
 * io.github.coreshape.report.Experiment}, {@link io.github.coreshape.report.Tables} and {@link
 * io.github.coreshape.report.Plots}.
 */
package io.github.coreshape.report;
