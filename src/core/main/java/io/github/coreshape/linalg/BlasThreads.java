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
 * afterwards, but never more than this process has processors.
 *
 * <p>Windows loads OpenBLAS twice, for BLAS and for LAPACK, and only the first copy can be reached.
 * So the commands and the kernel start both with {@code OPENBLAS_NUM_THREADS=1}, and the second
 * stays at that.
 */
public final class BlasThreads {
  /** Looked up once: JavaCPP's blas_set_num_threads searches all libraries on every call. */
  private static final @Nullable SetNumThreads SET = find();

  private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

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
    if (users == Math.max(0, change)) {
      apply();
    }
  }

  /** Sets the count that is due now, which OpenBLAS and ND4J each set otherwise as they load. */
  static synchronized void apply() {
    int chosen = openblas.blas_get_num_threads();
    if (SET != null) {
      SET.call(users > 0 ? 1 : chosen > 0 ? Math.min(chosen, PROCESSORS) : PROCESSORS);
    }
  }
}
