/** Arrays on a tree, which every decomposition of the paper is, and the steps that find them. */
package io.github.coreshape.network;
