package io.github.coreshape.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.coreshape.Samples;
import io.github.coreshape.TensorFiles;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The benchmarks' files, processes and Markdown tables. */
final class Bench {
  static final Path ROOT = Path.of(System.getProperty("coreshape.root", "."));

  private Bench() {}

  /** Where Debian's package mricron-data puts its brain scans. */
  private static final Path SCANS = Path.of("/usr/share/mricron/templates");

  /**
   * Returns the .npy file of a sample, a scan, or a seeded synthetic tensor such as 256x256x14x20.
   */
  static Path file(String name) throws IOException {
    Path file = Files.createDirectories(ROOT.resolve("target/bench")).resolve(name + ".npy");
    if (!Files.exists(file)) {
      try (Tensor x =
          Samples.names().contains(name)
              ? Samples.named(name)
              : name.matches("[0-9x]+")
                  ? Samples.synthetic(
                      1, Shape.parse(name).ranks().stream().mapToLong(n -> n).toArray())
                  : TensorFiles.read(SCANS.resolve(name + ".nii.gz"))) {
        TensorFiles.write(x, file);
      }
    }
    return file;
  }

  static List<Object> java(Class<?> main, Object... arguments) {
    return java(System.getProperty("java.class.path"), main.getName(), arguments);
  }

  static List<Object> java(String classPath, Object main, Object... arguments) {
    List<Object> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java"));
    command.add("@" + ROOT.resolve("src/cli/archive/bin/java.options"));
    command.addAll(List.of("-cp", classPath, main));
    command.addAll(List.of(arguments));
    return command;
  }

  static List<Object> peers(Object argument) {
    return List.of(
        System.getProperty("coreshape.python"),
        ROOT.resolve("src/bench/main/python/peers.py"),
        argument);
  }

  static ProcessBuilder process(Object... command) {
    return new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList())
        .redirectError(ProcessBuilder.Redirect.INHERIT);
  }

  /** Returns the seconds of the quickest of some runs. */
  static double best(int runs, Runnable work) {
    double best = Double.POSITIVE_INFINITY;
    for (int run = 0; run < runs; run++) {
      long start = System.nanoTime();
      work.run();
      best = Math.min(best, (System.nanoTime() - start) / 1e9);
    }
    return best;
  }

  static String output(Object... command) throws IOException {
    Process process = process(command).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException("This failed: " + Arrays.toString(command));
    }
    return output;
  }

  static void table(String title, String... columns) {
    System.out.println("\n### " + title + "\n");
    row((Object[]) columns);
    row(Arrays.stream(columns).map(column -> "---").toArray());
  }

  static void row(Object... cells) {
    System.out.println(
        Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
  }

  static String seconds(double seconds) {
    return String.format(
        Locale.ROOT, seconds < 1 ? "%.3f" : seconds < 10 ? "%.2f" : "%.1f", seconds);
  }

  static String ratio(double ratio) {
    return String.format(Locale.ROOT, ratio < 10 ? "%.2f×" : "%.0f×", ratio);
  }

  static String megabytes(long bytes) {
    return Text.count(Math.round(bytes / 1e6));
  }
}
