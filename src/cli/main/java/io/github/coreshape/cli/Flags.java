package io.github.coreshape.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** A mixin of options that each call a method of a builder, such as {@code Fitter}. */
final class Flags<T> {
  private final List<OptionSpec.Builder> declared = new ArrayList<>();
  private final List<BiFunction<T, Object, T>> methods = new ArrayList<>();
  private List<OptionSpec> options = List.of();

  /** Adds an option without a value. */
  Flags<T> add(String name, UnaryOperator<T> method) {
    return add(name, Boolean.class, (builder, on) -> on ? method.apply(builder) : builder);
  }

  /**
   * Adds an option. Its usage is as in "--layout FORM". "--match GLOB..." may be repeated, with a
   * call for each value, and "--whole MODE,..." takes a list with commas too.
   */
  <V> Flags<T> add(String usage, Class<V> type, BiFunction<T, V, T> method) {
    String[] words = usage.split("[ ,.]+", -1);
    OptionSpec.Builder option =
        OptionSpec.builder(words[0]).paramLabel(words[Math.min(1, words.length - 1)]);
    option
        .type(usage.endsWith("...") ? List.class : type)
        .auxiliaryTypes(type.isArray() ? type.componentType() : type);
    if (type.isEnum()) {
      option.converters(word -> Converters.choice(type, words[0], word));
    }
    declared.add(usage.endsWith(",...") || type.isArray() ? option.splitRegex(",") : option);
    methods.add((builder, value) -> method.apply(builder, type.cast(value)));
    return this;
  }

  /** Describes the option that was added last. */
  Flags<T> help(String sentence) {
    declared.get(declared.size() - 1).description(sentence);
    return this;
  }

  @Spec
  void register(CommandSpec spec) {
    options = declared.stream().map(OptionSpec.Builder::build).toList();
    options.forEach(spec::addOption);
  }

  /** Calls the methods of the options that were given, in the order in which they were added. */
  T applyTo(T start) {
    T builder = start;
    for (int i = 0; i < options.size(); i++) {
      Object given = options.get(i).getValue();
      for (Object value : given instanceof List<?> all ? all : Stream.ofNullable(given).toList()) {
        builder = methods.get(i).apply(builder, value);
      }
    }
    return builder;
  }
}
