/** Tables and arrays as figures, and figures as the JSON that plotly.js draws. It knows no fit. */
package io.github.coreshape.report.plotly;
