package io.github.coreshape.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * Declares the options that stand under one heading of a command's help. A usage is as in "--layout
 * FORM". "--match GLOB..." may be repeated, and "--whole MODE,..." takes a list with commas too.
 */
class OptionGroup {
  final CommandSpec spec;
  private final String heading;

  /** A declaration that still lacks its sentence in the help. */
  interface Undescribed<R> {
    R help(String sentence);
  }

  /** Starts a command, whose own options have no heading. */
  OptionGroup() {
    spec = CommandSpec.wrapWithoutInspection(this);
    heading = "";
  }

  OptionGroup(OptionGroup command, String heading) {
    spec = command.spec;
    this.heading = heading;
  }

  final <V> Undescribed<Flag<V>> option(String usage, Class<V> type) {
    return help -> added(builder(usage, type).description(help).build(), type);
  }

  /** Declares an option without a value. */
  final Undescribed<Flag<Boolean>> option(String name) {
    return option(name, Boolean.class);
  }

  final <V> Undescribed<Flag<V>> required(String usage, Class<V> type) {
    return help -> added(builder(usage, type).required(true).description(help).build(), type);
  }

  /** Declares the next of the words that a call must give without the name of an option. */
  final <V> Undescribed<Flag<V>> parameter(String label, Class<V> type) {
    PositionalParamSpec.Builder next =
        PositionalParamSpec.builder().index("" + spec.positionalParameters().size()).required(true);
    return help -> added(next.paramLabel(label).type(type).description(help).build(), type);
  }

  private OptionSpec.Builder builder(String usage, Class<?> type) {
    String[] words = usage.replaceFirst(",?\\.{3}$", "").split(" ", -1);
    Class<?> element = type.isArray() ? type.componentType() : type;
    OptionSpec.Builder option =
        OptionSpec.builder(words[0])
            .userObject(heading)
            .paramLabel(words[words.length - 1])
            .type(usage.endsWith("...") ? List.class : type)
            .auxiliaryTypes(element)
            .splitRegex(usage.endsWith(",...") || type.isArray() ? "," : "");
    return element.isEnum()
        ? option.converters(word -> Converters.choice(element, words[0], word))
        : option;
  }

  private <V> Flag<V> added(ArgSpec argument, Class<V> type) {
    spec.add(argument);
    return new Flag<>(argument, type);
  }

  /** Lists a command's own options, and then each group under its heading. */
  static String help(CommandLine.Help help) {
    Map<String, List<OptionSpec>> groups = new LinkedHashMap<>(Map.of("", new ArrayList<>()));
    for (OptionSpec option : help.commandSpec().options()) {
      String title = option.userObject() instanceof String text ? text : "";
      groups.computeIfAbsent(title, first -> new ArrayList<>()).add(option);
    }
    StringBuilder text = new StringBuilder(help.optionListExcludingGroups(groups.remove("")));
    groups.forEach(
        (title, all) ->
            text.append("%n%s:%n%s".formatted(title, help.optionListExcludingGroups(all))));
    return text.toString();
  }
}
