package io.github.coreshape.base;

import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The progress of one long task, and the place where it notices an interrupt.
 *
 * <pre>{@code
 * try (Progress progress = Progress.of("HOOI", sweeps)) {
 *   for (...) { ...; progress.step(); }
 * }
 * }</pre>
 *
 * <p>Only the outermost task of a thread is shown, and only once it has run for a moment. Steps of
 * inner tasks keep its line alive.
 */
public final class Progress implements AutoCloseable {
  /** One line of a terminal or a notebook. */
  public interface Line {
    /** Draws the line anew. A total of 0 stands for an unknown one. */
    void show(String task, long done, long total, double seconds);

    /** Takes the line away. */
    void clear();
  }

  private static final long QUIET_NANOS = 500_000_000L;
  private static final long REDRAW_NANOS = 200_000_000L;
  private static final ThreadLocal<@Nullable Progress> OUTERMOST = new ThreadLocal<>();
  private static volatile @Nullable Supplier<Line> lines;

  private final String task;
  private final long total;
  private final long started = System.nanoTime();
  private long nextDraw = started + QUIET_NANOS;
  private long done;
  private @Nullable Line line;

  private Progress(String task, long total) {
    this.task = task;
    this.total = total;
  }

  /** Sets where progress is drawn; null, the default, draws nothing. */
  public static void drawOn(@Nullable Supplier<Line> newLines) {
    lines = newLines;
  }

  /** Runs a task of an unknown number of steps. */
  @SuppressWarnings("try") // The progress line only has to exist.
  public static <T> T during(String task, Supplier<T> work) {
    try (Progress progress = of(task, 0)) {
      return work.get();
    }
  }

  /** Starts a task of {@code total} steps, or of an unknown number if that is 0. */
  public static Progress of(String task, long total) {
    Progress progress = new Progress(task, total);
    if (OUTERMOST.get() == null) {
      OUTERMOST.set(progress);
    }
    return progress;
  }

  /**
   * Lets a loop be stopped, and keeps the shown line alive. The interrupt flag is left set.
   *
   * @throws CancellationException if this thread was interrupted
   */
  public static void check() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("Interrupted.");
    }
    Progress shown = OUTERMOST.get();
    if (shown != null) {
      shown.draw();
    }
  }

  /** Counts one step, then does what {@link #check} does. */
  public void step() {
    done++;
    check();
  }

  private void draw() {
    Supplier<Line> source = lines;
    long now = System.nanoTime();
    if (source == null || now - nextDraw < 0) {
      return;
    }
    nextDraw = now + REDRAW_NANOS;
    if (line == null) {
      line = source.get();
    }
    line.show(task, done, total, (now - started) / 1e9);
  }

  @Override
  public void close() {
    if (equals(OUTERMOST.get())) {
      OUTERMOST.remove();
    }
    if (line != null) {
      line.clear();
    }
  }
}
