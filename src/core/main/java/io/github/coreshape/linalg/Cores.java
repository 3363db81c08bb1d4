package io.github.coreshape.linalg;

import io.github.coreshape.base.Progress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Spreads work over the cores. Each core runs single-threaded BLAS on slabs of its own, which also
 * spreads the copying and keeps thin slabs efficient. Shares of a sum are fixed in advance, so the
 * same input gives the same bits on every run.
 */
public final class Cores {
  /** One core's share of the items of a {@link #split}. */
  public interface Work {
    void run(int part, long item);
  }

  private static final int COUNT = Runtime.getRuntime().availableProcessors();
  private static final double FLOPS_WORTH_A_THREAD = 2e6;

  /** Many items are dealt in about this many runs for each part. */
  private static final long HANDS = 32;

  private static final ThreadLocal<Boolean> BUSY = ThreadLocal.withInitial(() -> false);

  /**
   * Waking a thread takes a tenth of a millisecond, and a small fit would do it a hundred times.
   */
  private static final long AWAKE_NANOS = 3_000_000;

  private static final ExecutorService POOL =
      new ThreadPoolExecutor(
          Math.max(1, COUNT - 1),
          COUNT,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>() {
            @Override
            public Runnable take() throws InterruptedException {
              stayAwakeWhile(this::isEmpty);
              return super.take();
            }
          },
          task -> {
            Thread thread = new Thread(task, "coreshape");
            thread.setDaemon(true);
            return thread;
          });

  private Cores() {}

  /** Returns how many cores there are. */
  public static int count() {
    return COUNT;
  }

  /** Applies a function to each item, on all cores. Work inside it stays on one core. */
  public static <T, R> List<R> map(List<T> items, Function<T, R> function) {
    AtomicReferenceArray<R> results = new AtomicReferenceArray<>(items.size());
    deal(
        parts(items.size(), Double.POSITIVE_INFINITY),
        items.size(),
        (part, item) -> results.set((int) item, function.apply(items.get((int) item))));
    return new ArrayList<>(IntStream.range(0, items.size()).mapToObj(results::get).toList());
  }

  /** Returns how many cores to put on this many items, which take this many operations in all. */
  public static int parts(long items, double flops) {
    double worthwhile = Math.min((double) items, flops / FLOPS_WORTH_A_THREAD);
    return BUSY.get() ? 1 : (int) Math.max(1, Math.min(COUNT, worthwhile));
  }

  /** Gives each part a run of consecutive items. */
  public static void split(int parts, long items, Work work) {
    run(parts, part -> LongStream.range(items * part / parts, items * (part + 1) / parts), work);
  }

  /** Gives each part more items whenever it is free, for work that no part's number affects. */
  public static void deal(int parts, long items, Work work) {
    long hand = Math.max(1, items / (HANDS * parts));
    AtomicLong next = new AtomicLong();
    IntFunction<LongStream> hands =
        part ->
            LongStream.generate(() -> next.getAndAdd(hand))
                .takeWhile(first -> first < items)
                .flatMap(first -> LongStream.range(first, Math.min(items, first + hand)));
    run(parts, hands, work);
  }

  /**
   * Returns only when every part has ended, since the caller then frees what they work on. A
   * failure or an interrupt of the caller is passed on to the others as an interrupt.
   */
  private static void run(int parts, IntFunction<LongStream> itemsOf, Work each) {
    Natives.BLAS.require();
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    AtomicInteger taken = new AtomicInteger();
    Semaphore ended = new Semaphore(1 - parts);
    Set<Thread> working = Collections.synchronizedSet(new HashSet<>());
    IntConsumer work =
        part ->
            itemsOf
                .apply(part)
                .takeWhile(item -> failure.get() == null)
                .forEach(
                    item -> {
                      Progress.check();
                      each.run(part, item);
                    });
    Runnable takeParts =
        () -> {
          for (int next = taken.getAndIncrement(); next < parts; next = taken.getAndIncrement()) {
            int part = next;
            working.add(Thread.currentThread());
            attempt(parts > 1, failure, () -> work.accept(part));
            working.remove(Thread.currentThread());
            ended.release();
          }
        };
    Throwable thrown =
        BlasThreads.off(
                () -> {
                  IntStream.range(1, parts).forEach(part -> POOL.execute(takeParts));
                  takeParts.run();
                  stayAwakeWhile(() -> ended.availablePermits() < 1);
                  attempt(
                      false,
                      failure,
                      () -> {
                        try {
                          if (failure.get() == null) {
                            ended.acquire();
                            ended.release();
                          }
                        } catch (InterruptedException e) {
                          Thread.currentThread().interrupt();
                          Progress.check();
                        }
                      });
                  working.forEach(Thread::interrupt);
                  ended.acquireUninterruptibly();
                  return failure;
                })
            .get();
    if (thrown instanceof RuntimeException e) {
      throw e;
    } else if (thrown instanceof Error e) {
      throw e;
    }
  }

  @SuppressWarnings("ThreadPriorityCheck") // A mere spin would keep the JIT compiler from the core.
  private static void stayAwakeWhile(BooleanSupplier waiting) {
    long start = System.nanoTime();
    while (waiting.getAsBoolean() && System.nanoTime() - start < AWAKE_NANOS) {
      Thread.yield();
    }
  }

  private static void attempt(
      boolean busy, AtomicReference<@Nullable Throwable> failure, Runnable work) {
    boolean wasBusy = BUSY.get();
    BUSY.set(wasBusy || busy);
    try {
      work.run();
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
    } finally {
      BUSY.set(wasBusy);
    }
  }
}
