package io.github.coreshape.bench;

import static io.github.coreshape.bench.Bench.megabytes;
import static io.github.coreshape.bench.Bench.seconds;
import static io.github.coreshape.bench.Bench.table;

import io.github.coreshape.base.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Our fits, and then each peer's in turn with ours. Only one peer is in memory at a time.
 *
 * <p>The peer {@code release} is the folder of jars that CORESHAPE_RELEASE names, and {@code
 * sketch} is shrink_sketch.py in the folder CORESHAPE_REFERENCE. Those two choose the shape and
 * prove a bound, as {@code auto} does. The others are handed our shape.
 */
final class SpeedSuite {
  static final int BUDGET = 100_000;

  static final List<String> TENSORS =
      List.of(
          "indian-pines",
          "ch2",
          "inia19-t1-brain",
          "ch2better",
          "256x256x14x20",
          "1024x1344x33",
          "1084x2033x96",
          "7200x128x128x3");

  static final List<String> PEERS =
      List.of("release", "sketch", "numpy", "pyttb", "pyttb-defaults", "tensorly");

  /** These take minutes on a file of over a gigabyte. */
  private static final List<String> SLOW = List.of("pyttb-defaults", "tensorly");

  private static final String RELEASE = System.getenv("CORESHAPE_RELEASE");

  private SpeedSuite() {}

  static void run(String name, List<String> peers) throws IOException {
    Path file = Bench.file(name);
    boolean large = Files.size(file) > 1e9;
    int rounds = Files.size(file) > 1e8 ? 3 : 5;
    try (Runner ours = Runner.ours(file, 0)) {
      Measure auto = ours.warm("auto", BUDGET);
      Map<String, Supplier<Measure>> tasks = new LinkedHashMap<>();
      Supplier<Measure> whole = () -> ours.run("auto", BUDGET);
      Supplier<Measure> given = () -> ours.run("-auto", auto.shape());
      tasks.put("`auto`", whole);
      tasks.put("`auto`, no bound", () -> ours.run("-auto", BUDGET));
      tasks.put("given shape, no bound", given);
      tasks.put("`--max-rre`", () -> ours.run("auto", auto.rre() * 1.0001));
      tasks.put("error curve", () -> ours.run("curve", BUDGET));
      Runner.inTurn(large ? 0 : 1, List.copyOf(tasks.values()));
      table(
          "%s: shape %s, RRE %s, %s MB before any other task"
              .formatted(name, auto.shape(), Text.number(auto.rre()), megabytes(auto.peakBytes())),
          "fit",
          "s",
          "MB",
          "RRE over ours",
          "RRE over its bound",
          "time over `auto`, or a peer's over ours at its job");
      List<List<Measure>> runs = Runner.inTurn(rounds, List.copyOf(tasks.values()));
      int at = 0;
      for (String task : tasks.keySet()) {
        row(task, runs.get(at++), runs.get(0));
      }
      for (String peer : peers) {
        if (isAtHand(peer) && !(large && SLOW.contains(peer))) {
          boolean release = peer.equals("release");
          boolean handed = !release && !peer.equals("sketch");
          Object goal = handed ? auto.shape() + ":" + auto.rre() : BUDGET;
          try (Runner other = release ? Runner.release(RELEASE, file) : Runner.peer(file)) {
            String task = release ? "auto" : peer;
            String setting = (handed ? other.run(task, goal) : other.warm(task, goal)).setting();
            runs =
                Runner.inTurn(rounds, List.of(() -> other.run(task, goal), handed ? given : whole));
            row(handed ? peer + " (" + setting + ")" : peer, runs.get(0), runs.get(1));
          }
        }
      }
    }
  }

  private static boolean isAtHand(String peer) {
    return switch (peer) {
      case "release" -> RELEASE != null;
      case "sketch" -> System.getenv("CORESHAPE_REFERENCE") != null;
      default -> true;
    };
  }

  private static void row(String name, List<Measure> its, List<Measure> ours) {
    Measure one = its.get(0);
    Bench.row(
        name,
        seconds(Runner.median(its)),
        megabytes(its.stream().mapToLong(Measure::peakBytes).max().orElseThrow()),
        one.rre() == 0 ? "" : String.format(Locale.ROOT, "%.4f", one.rre() / ours.get(0).rre()),
        one.bound() == 0 ? "" : String.format(Locale.ROOT, "%.3f", one.rre() / one.bound()),
        Runner.ratios(its, ours));
  }
}
