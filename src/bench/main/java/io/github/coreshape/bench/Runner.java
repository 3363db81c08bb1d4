package io.github.coreshape.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A process that holds one tensor and runs a task when asked, so that contestants can take turns.
 */
final class Runner implements AutoCloseable {
  /** Long enough for the threads of the last contestant's BLAS to stop spinning. */
  private static final int PAUSE_MILLISECONDS = 120;

  private final Process process;
  private final BufferedReader answers;

  private Runner(List<Object> command) throws IOException {
    process = Bench.process(command.toArray()).start();
    answers = process.inputReader(UTF_8);
  }

  static Runner ours(Path file, long memoryLimit) throws IOException {
    return new Runner(Bench.java(Worker.class, file, memoryLimit));
  }

  /** Runs another release, whose jars lie in a folder. */
  static Runner release(String jars, Path file) throws IOException {
    Path source =
        Bench.ROOT.resolve(
            "src/bench/main/java/" + Worker.class.getName().replace('.', '/') + ".java");
    return new Runner(Bench.java(Path.of(jars) + "/*", source, file, 0));
  }

  static Runner peer(Path file) throws IOException {
    return new Runner(Bench.peers(file));
  }

  Measure run(String task, Object argument) {
    try {
      Thread.sleep(PAUSE_MILLISECONDS);
      process.getOutputStream().write((task + " " + argument + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
      return new ObjectMapper().readValue(answers.readLine(), Measure.class);
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(task + " failed.", e);
    }
  }

  /** Repeats a task until the JVM has compiled it, and returns the last run. */
  Measure warm(String task, Object argument) {
    Measure last = run(task, argument);
    double spent = last.seconds();
    for (int runs = 1; runs < 20 && spent < 2.5; runs++) {
      last = run(task, argument);
      spent += last.seconds();
    }
    return last;
  }

  /** Runs some tasks in turn, round after round, and returns the runs of each. */
  static List<List<Measure>> inTurn(int rounds, List<Supplier<Measure>> tasks) {
    List<List<Measure>> runs = new ArrayList<>();
    tasks.forEach(task -> runs.add(new ArrayList<>()));
    IntStream.range(0, rounds * tasks.size())
        .map(turn -> turn % tasks.size())
        .forEach(task -> runs.get(task).add(tasks.get(task).get()));
    return runs;
  }

  static double median(List<Measure> runs) {
    return runs.stream().mapToDouble(Measure::seconds).sorted().toArray()[runs.size() / 2];
  }

  /** Returns the median and the range of the ratios of two tasks' times, round by round. */
  static String ratios(List<Measure> above, List<Measure> below) {
    double[] ratios =
        IntStream.range(0, above.size())
            .mapToDouble(i -> above.get(i).seconds() / below.get(i).seconds())
            .sorted()
            .toArray();
    return String.format(
        Locale.ROOT,
        "%.2f× (%.1f–%.1f)",
        ratios[ratios.length / 2],
        ratios[0],
        ratios[ratios.length - 1]);
  }

  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    process.onExit().join();
  }
}
