package io.github.coreshape.cli;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.cli.setup.InstallKernelCommand;
import io.github.coreshape.cli.setup.SamplesCommand;
import io.github.coreshape.linalg.Natives;
import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IHelpSectionRenderer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The command line. It exits with 0 on success, 2 on a bad call or input, and 1 otherwise. */
@Command(
    name = "coreshape",
    description = "Chooses the ranks of a tensor decomposition under a size budget.",
    synopsisSubcommandLabel = "COMMAND")
public final class Main {
  static final List<Class<?>> COMMANDS =
      List.of(
          FitCommand.class,
          FitAllCommand.class,
          RestoreCommand.class,
          ProjectCommand.class,
          PackCommand.class,
          CompareCommand.class,
          SamplesCommand.class,
          InstallKernelCommand.class);

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private Main() {}

  /** Runs one command and exits. */
  @SuppressWarnings(
      "SystemConsoleNull") // ProgressBar.hasConsole also asks whether it is a terminal.
  public static void main(String[] arguments) {
    Progress.drawOn(ProgressBar::new);
    // Reading the other commands' options, and loading BLAS only when it is needed, would each take
    // a fifth of the time of a small fit.
    boolean fit = arguments.length > 0 && arguments[0].equals("fit");
    CompletableFuture<?> loading =
        CompletableFuture.runAsync(fit ? Natives.BLAS::require : () -> {});
    CommandLine line = commandLine(fit ? List.of(FitCommand.class) : COMMANDS);
    Console console = System.console();
    // A Windows console may have another code page than UTF-8.
    if (console != null && ProgressBar.hasConsole()) {
      line.setOut(new PrintWriter(System.out, true, console.charset()));
      line.setErr(new PrintWriter(System.err, true, console.charset()));
    }
    try {
      int code = line.execute(arguments);
      loading.exceptionally(toldWhenNeeded -> null).join();
      System.exit(code);
    } catch (UnsatisfiedLinkError explained) {
      System.err.println("coreshape: " + explained.getMessage());
      System.exit(1);
    }
  }

  static CommandLine commandLine(List<Class<?>> commands) {
    CommandLine line = new CommandLine(new Main());
    commands.forEach(line::addSubcommand);
    String built = Main.class.getPackage().getImplementationVersion();
    line.getCommandSpec().version("coreshape " + Objects.requireNonNullElse(built, "(unpackaged)"));
    Converters.register(line);
    Map<String, IHelpSectionRenderer> sections = new HashMap<>(line.getHelpSectionMap());
    sections.put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, Main::optionsInGroups);
    line.setHelpSectionMap(sections);
    return line.setExpandAtFiles(false)
        .setParameterExceptionHandler((e, arguments) -> badCall(e))
        .setExecutionExceptionHandler((e, command, parsed) -> failure(e, command.getErr()));
  }

  /** Lists a command's own options, and then those of each mixin under its name. */
  private static String optionsInGroups(CommandLine.Help help) {
    List<OptionSpec> own = new ArrayList<>(help.commandSpec().options());
    StringBuilder groups = new StringBuilder();
    for (Map.Entry<String, CommandSpec> mixin : help.commandSpec().mixins().entrySet()) {
      List<OptionSpec> options = mixin.getValue().options();
      own.removeAll(options);
      groups.append("%n%s:%n%s".formatted(mixin.getKey(), help.optionListExcludingGroups(options)));
    }
    return help.optionListExcludingGroups(own) + groups;
  }

  private static int badCall(ParameterException e) {
    e.getCommandLine().getErr().println("coreshape: " + sentence(e));
    return 2;
  }

  static String sentence(ParameterException e) {
    String command = e.getCommandLine().getCommandSpec().qualifiedName();
    String help = "; see '" + command + " --help'.";
    return e.getCause() instanceof BadInputException explained
        ? String.valueOf(explained.getMessage())
        : String.valueOf(e.getMessage()).replaceFirst("^Error: ", "") + help;
  }

  private static int failure(Exception e, PrintWriter err) {
    if (e instanceof BadInputException
        || e instanceof IOException
        || e instanceof UncheckedIOException) {
      err.println("coreshape: " + e.getMessage());
    } else {
      e.printStackTrace(err);
    }
    return e instanceof BadInputException ? 2 : 1;
  }
}
