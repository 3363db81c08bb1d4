/** What the searches over shapes share, for Tucker and for trees: cost, objective and grid. */
package io.github.coreshape.shapes;
