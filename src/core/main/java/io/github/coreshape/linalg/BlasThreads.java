package io.github.coreshape.linalg;

import java.util.Arrays;
import java.util.function.Supplier;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.LongPointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas;
import org.bytedeco.openblas.presets.openblas_nolapack.SetNumThreads;
import org.jspecify.annotations.Nullable;

/**
 * Turns OpenBLAS's own threads off while {@link Cores} runs the show, and gives them back to ND4J
 * afterwards.
 */
public final class BlasThreads {
  /** Looked up once: JavaCPP's blas_set_num_threads searches all libraries on every call. */
  private static final @Nullable SetNumThreads SET = find();

  private static final int DEFAULT = Runtime.getRuntime().availableProcessors();

  private static int users;

  private BlasThreads() {}

  private static @Nullable SetNumThreads find() {
    Loader.load(openblas.class);
    Pointer function = Loader.addressof("openblas_set_num_threads");
    return function == null ? null : new SetNumThreads() {}.put(function);
  }

  public static <T> T off(Supplier<T> task) {
    count(1);
    try {
      return task.get();
    } finally {
      count(-1);
    }
  }

  /** Tells whether OpenBLAS chose one of these sets of kernels, as far as its symbols show. */
  static boolean runsOn(String... kernels) {
    Pointer chosen = Loader.addressof("gotoblas");
    return chosen != null
        && Arrays.stream(kernels)
            .map(name -> Loader.addressof("gotoblas_" + name))
            .anyMatch(table -> table != null && table.address() == new LongPointer(chosen).get());
  }

  private static synchronized void count(int change) {
    users += change;
    if (SET != null && users == Math.max(0, change)) {
      int chosen = openblas.blas_get_num_threads();
      SET.call(users > 0 ? 1 : chosen > 0 ? chosen : DEFAULT);
    }
  }
}
