/**
 * The checks of the course's exercises, one class for each notebook. A check tries an answer on
 * seeded cases, from the smallest up, and shows the first on which it fails. The classes change
 * with the notebooks.
 */
package io.github.coreshape.course;
