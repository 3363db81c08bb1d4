package io.github.coreshape.linalg;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Loader;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.factory.Nd4j;

/** A JVM that may use one processor, on a host that seems to have eight, as on Binder. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "Its OpenBLAS need not export the count.")
final class ThreadsTest {
  /** Prints the counts of threads, as a student's cell would meet them. */
  static final class Student {
    public static void main(String[] first) {
      if (first[0].equals("coreshape")) {
        Natives.BLAS.require();
      } else {
        Nd4j.ones(2, 2).mmul(Nd4j.ones(2, 2));
      }
      System.out.print(blasThreads());
      Nd4j.ones(2, 2).mmul(Nd4j.ones(2, 2));
      BlasThreads.off(() -> 0);
      System.out.print(" " + blasThreads() + " " + Nd4j.getEnvironment().maxMasterThreads());
    }

    private static int blasThreads() {
      return new IntPointer(Loader.addressof("blas_cpu_number")).get();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ND4J", "coreshape"})
  void noMoreThreadsThanProcessorsWhicheverLoadsFirst(String first) throws IOException {
    ProcessBuilder java =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:ActiveProcessorCount=1",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Student.class.getName(),
            first);
    java.environment().put("OMP_NUM_THREADS", "8");
    Process student = java.redirectError(ProcessBuilder.Redirect.DISCARD).start();
    assertEquals("1 1 1", new String(student.getInputStream().readAllBytes(), UTF_8));
  }
}
