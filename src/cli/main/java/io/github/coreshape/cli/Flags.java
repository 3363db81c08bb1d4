package io.github.coreshape.cli;

import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Options that each call a method of a builder, such as {@code Fitter}. */
final class Flags<T> extends OptionGroup {
  private Function<T, T> calls = Function.identity();

  Flags(OptionGroup command, String heading) {
    super(command, heading);
  }

  /** Adds an option without a value. */
  Undescribed<Flags<T>> add(String name, UnaryOperator<T> method) {
    return add(name, Boolean.class, (builder, on) -> method.apply(builder));
  }

  <V> Undescribed<Flags<T>> add(String usage, Class<V> type, BiFunction<T, V, T> method) {
    return sentence -> {
      Flag<V> flag = option(usage, type).help(sentence);
      calls = calls.andThen(builder -> flag.applyTo(builder, method));
      return this;
    };
  }

  /** Calls the methods of the options that were given, in the order in which they were added. */
  T applyTo(T builder) {
    return calls.apply(builder);
  }
}
