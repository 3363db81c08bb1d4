/**
 * A reader of HDF5 files. Structures and their fields are named as in the HDF Group's "HDF5 File
 * Format Specification". Each is parsed only when it is needed, so that one which is damaged or not
 * supported does not block the others.
 */
package io.github.coreshape.io.hdf5;
