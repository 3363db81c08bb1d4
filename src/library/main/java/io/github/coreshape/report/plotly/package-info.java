/** Figures as the JSON that plotly.js draws. */
package io.github.coreshape.report.plotly;
