package io.github.coreshape.cli;

import io.github.coreshape.base.Progress;
import java.io.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** A bar on standard error, drawn only if that is a terminal. */
final class ProgressBar implements Progress.Line {
  private static final int WIDTH = 24;

  private final boolean visible = isTerminal();
  private int drawn;

  private static boolean isTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException | UnsupportedOperationException notLinux) {
      return hasConsole();
    }
  }

  /** Java 22 to 24 give a console even when piped, and tell so by a method that 17 lacks. */
  @SuppressWarnings("SystemConsoleNull")
  static boolean hasConsole() {
    Console console = System.console();
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException before22) {
      return true;
    }
  }

  @Override
  public void show(String task, long done, long total, double seconds) {
    // With no total, a short block sweeps along the bar.
    int start = total > 0 ? 0 : (int) (5 * seconds) % (WIDTH - 3);
    int length = total > 0 ? (int) (WIDTH * Math.min(1, (double) done / total)) : 4;
    String bar = " ".repeat(start) + "#".repeat(length) + " ".repeat(WIDTH - start - length);
    String count = total > 0 ? " " + done + "/" + total : "";
    draw(String.format(Locale.ROOT, "%s [%s]%s %.0f s", task, bar, count, seconds));
  }

  @Override
  public void clear() {
    draw("");
  }

  private void draw(String line) {
    if (visible) {
      System.err.print("\r" + line + " ".repeat(Math.max(0, drawn - line.length())) + "\r");
      drawn = line.length();
    }
  }
}
