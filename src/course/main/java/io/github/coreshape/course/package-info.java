/**
 * The course's diagrams, and the checks of its exercises, one class for each notebook. A check
 * tries an answer on seeded cases, from the smallest up, and shows the first on which it fails.
 */
package io.github.coreshape.course;
