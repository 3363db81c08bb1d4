package io.github.coreshape.linalg;

import static java.util.Objects.requireNonNull;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads that work beside the caller. A fit hands out hundreds of short tasks, and waking a
 * thread can take as long as one of them. So a thread that waits first stays awake for a moment.
 */
final class WorkerPool {
  /** About as long as the small eigenproblems between two passes take. */
  private static final long AWAKE_NANOS = 2_000_000;

  private static final Object ASLEEP = new Object();

  /** One slot for each thread that is awake and has no task, the latest first. */
  private static final Deque<AtomicReference<@Nullable Object>> IDLE =
      new ConcurrentLinkedDeque<>();

  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "coreshape");
            thread.setDaemon(true);
            return thread;
          });

  /** It lets go of its work, or a thread that stays awake would keep a dropped tensor in memory. */
  private record Task(AtomicReference<@Nullable Runnable> work, Semaphore ended) {
    void run() {
      requireNonNull(work.getAndSet(null)).run();
    }
  }

  private WorkerPool() {}

  /** Runs work that throws nothing on another thread, and then releases one permit. */
  static void start(Runnable work, Semaphore ended) {
    Task task = new Task(new AtomicReference<>(work), ended);
    for (AtomicReference<@Nullable Object> slot; (slot = IDLE.pollFirst()) != null; ) {
      if (slot.compareAndSet(null, task)) {
        return;
      }
    }
    POOL.execute(() -> serve(task));
  }

  private static void serve(Task first) {
    for (Object next = first; next instanceof Task task; ) {
      task.run();
      Thread.interrupted(); // An interrupt was meant for that task alone.
      AtomicReference<@Nullable Object> slot = new AtomicReference<>();
      IDLE.addFirst(slot);
      task.ended().release();
      stayAwake(() -> slot.get() != null);
      next = slot.compareAndExchange(null, ASLEEP);
      if (next == null) {
        IDLE.remove(slot);
      }
    }
  }

  /** Returns when a condition holds, or when it is time to sleep. Others may have the core. */
  @SuppressWarnings("ThreadPriorityCheck")
  static void stayAwake(BooleanSupplier until) {
    long start = System.nanoTime();
    while (!until.getAsBoolean() && System.nanoTime() - start < AWAKE_NANOS) {
      Thread.yield();
    }
  }
}
