package io.github.coreshape.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.Samples;
import io.github.coreshape.io.TensorFiles;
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

  /** Returns the .npy file of a sample, or of a seeded synthetic tensor such as 256x256x14x20. */
  static Path file(String name) throws IOException {
    Path file = Files.createDirectories(ROOT.resolve("target/bench")).resolve(name + ".npy");
    if (!Files.exists(file)) {
      try (Tensor x =
          Samples.names().contains(name)
              ? Samples.named(name)
              : Samples.synthetic(
                  1, Shape.parse(name).ranks().stream().mapToLong(n -> n).toArray())) {
        TensorFiles.write(x, file);
      }
    }
    return file;
  }

  static Measure ours(String task, Path file, Object... arguments) throws IOException {
    List<Object> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java"));
    command.add("@" + ROOT.resolve("src/assembly/bin/java.options"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Worker.class.getName()));
    command.addAll(List.of(task, file));
    command.addAll(List.of(arguments));
    return new ObjectMapper().readValue(output(command.toArray()), Measure.class);
  }

  static Measure peer(String task, Path file, Object argument) throws IOException {
    return new ObjectMapper().readValue(python(task, file, argument), Measure.class);
  }

  static String python(Object... arguments) throws IOException {
    List<Object> command = new ArrayList<>(List.of(arguments));
    command.add(0, ROOT.resolve("src/test/python/peers.py"));
    command.add(0, System.getProperty("coreshape.python"));
    return output(command.toArray());
  }

  static String output(Object... command) throws IOException {
    Process process =
        new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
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

  /** Returns our RRE over the peer's. */
  static String rreRatio(Measure ours, Measure peer) {
    return String.format(Locale.ROOT, "%.4f", ours.rre() / peer.rre());
  }
}
