/** Text tables and data frames. */
package io.github.coreshape.io.table;
