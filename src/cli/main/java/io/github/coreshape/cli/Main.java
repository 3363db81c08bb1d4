package io.github.coreshape.cli;

import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Natives;
import java.io.Console;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The command line. It exits with 0 on success, 2 on a bad call or input, and 1 otherwise. */
public final class Main {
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
    CommandLine line = fit ? commandLine(new FitCommand()) : allCommands();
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

  static CommandLine allCommands() {
    return commandLine(
        new FitCommand(),
        new FitAllCommand(),
        new RestoreCommand(),
        new ProjectCommand(),
        new PackCommand(),
        new CompareCommand(),
        new SamplesCommand(),
        new InstallKernelCommand());
  }

  static CommandLine commandLine(Subcommand... commands) {
    String built =
        Objects.toString(Main.class.getPackage().getImplementationVersion(), "(unpackaged)");
    CommandSpec root = CommandSpec.create().name("coreshape").version("coreshape " + built);
    root.usageMessage()
        .description("Chooses the ranks of a tensor decomposition under a size budget.")
        .synopsisSubcommandLabel("COMMAND");
    OptionSpec.Builder help = OptionSpec.builder("-h", "--help").usageHelp(true);
    root.add(help.scopeType(ScopeType.INHERIT).description("Show this help.").build());
    root.add(
        OptionSpec.builder("--version").versionHelp(true).description("Show the version.").build());
    for (Subcommand command : commands) {
      command.spec.usageMessage().sectionMap().put(SECTION_KEY_OPTION_LIST, OptionGroup::help);
      root.addSubcommand(command.spec.name(), command.spec);
    }
    CommandLine line = new CommandLine(root);
    Converters.register(line);
    return line.setExpandAtFiles(false)
        .setParameterExceptionHandler((e, words) -> failure(refusal(e), line.getErr()))
        .setExecutionExceptionHandler((e, command, parsed) -> failure(e, command.getErr()));
  }

  /** Puts what the parser found into one sentence. */
  static BadInputException refusal(ParameterException e) {
    String cause = String.valueOf(e.getMessage()).replaceFirst("^Error: ", "");
    String command = e.getCommandLine().getCommandSpec().qualifiedName();
    return e.getCause() instanceof BadInputException explained
        ? explained
        : new BadInputException("%s; see '%s --help'.", cause, command);
  }

  private static int failure(Exception e, PrintWriter err) {
    if (e instanceof BadInputException || e instanceof UncheckedIOException) {
      err.println("coreshape: " + e.getMessage());
    } else {
      e.printStackTrace(err);
    }
    return e instanceof BadInputException ? 2 : 1;
  }
}
