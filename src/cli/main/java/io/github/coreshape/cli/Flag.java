package io.github.coreshape.cli;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;

/** An option or a parameter of a command, with what the call gave for it. */
record Flag<V>(ArgSpec spec, Class<V> type) {
  /** Returns the values that were given: none, one, or several if it may be repeated. */
  List<V> all() {
    Object given = spec.getValue();
    Stream<?> values = given instanceof List<?> list ? list.stream() : Stream.ofNullable(given);
    return values.filter(value -> !Boolean.FALSE.equals(value)).map(type::cast).toList();
  }

  boolean isGiven() {
    return !all().isEmpty();
  }

  /** Returns the value of a flag that is required, or known to be given. */
  V get() {
    return all().get(0);
  }

  V orElse(V otherwise) {
    return isGiven() ? get() : otherwise;
  }

  void ifGiven(Consumer<V> action) {
    all().forEach(action);
  }

  /** Calls a method of an immutable builder with each value. */
  <T> T applyTo(T start, BiFunction<T, V, T> method) {
    T builder = start;
    for (V value : all()) {
      builder = method.apply(builder, value);
    }
    return builder;
  }
}
