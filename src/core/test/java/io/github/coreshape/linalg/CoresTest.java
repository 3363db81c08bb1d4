package io.github.coreshape.linalg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.Progress;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CoresTest {
  @Test
  void resultsKeepTheOrderOfTheItems() {
    assertEquals(List.of(1, 4, 9, 16, 25), Cores.map(List.of(1, 2, 3, 4, 5), i -> i * i));
  }

  @Test
  void everyItemIsDealtOnceWhileOtherCallersDealTheirs() {
    IntStream.range(0, 2_000)
        .parallel()
        .forEach(
            items -> {
              AtomicIntegerArray visits = new AtomicIntegerArray(items);
              Cores.deal(1 + items % 4, items, (part, item) -> visits.incrementAndGet((int) item));
              assertTrue(IntStream.range(0, items).allMatch(item -> visits.get(item) == 1));
            });
  }

  @Test
  void anInterruptOfTheCallerEndsWorkOnEveryCore() {
    Thread caller = Thread.currentThread();
    AtomicInteger started = new AtomicInteger();
    AtomicInteger ended = new AtomicInteger();
    Cores.Work endless =
        (part, item) -> {
          if (started.incrementAndGet() == 2) {
            caller.interrupt();
          }
          try {
            while (true) {
              Progress.check();
              Thread.onSpinWait();
            }
          } finally {
            ended.incrementAndGet();
          }
        };
    assertThrows(CancellationException.class, () -> Cores.split(2, 2, endless));
    assertTrue(Thread.interrupted());
    assertEquals(2, ended.get());
  }
}
