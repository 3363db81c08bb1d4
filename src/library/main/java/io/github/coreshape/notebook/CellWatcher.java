package io.github.coreshape.notebook;

import java.io.PrintWriter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import jdk.jshell.EvalException;
import jdk.jshell.JShell;
import jdk.jshell.MethodSnippet;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.UnresolvedReferenceException;
import org.jspecify.annotations.Nullable;

/**
 * Watches the cells as they run, and tells what JShell would keep silent or bury in a stack trace.
 * The checks of the course ask it about a student's code.
 */
public final class CellWatcher {
  private static final String LOST =
      " is null now, since its type was compiled anew. Run the cell that sets it again.";

  private static volatile @Nullable CellWatcher watching;

  private final Kernel kernel;
  private final JShell shell;
  private final AtomicInteger cellCount;
  private final Variables variables;
  private final Mistakes mistakes;

  /** The warning on each declaration that cannot run or has lost its value. */
  private final Map<Snippet, Kernel.LiveOutput> warnings = new HashMap<>();

  private int lastCell;
  private boolean failedSinceLastMethod;

  /** Ends a cell. A kernel shows an error by printing its stack trace. */
  private static final class CellFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    CellFailure(String message) {
      super(message);
    }

    @Override
    public void printStackTrace(PrintWriter out) {
      out.print(getMessage());
    }
  }

  private CellWatcher(Kernel kernel, ClassLoader loader) {
    this.kernel = kernel;
    shell = kernel.shell();
    cellCount = kernel.cellCount();
    variables = new Variables(shell, loader);
    mistakes = new Mistakes(shell);
    lastCell = cellCount.get();
    shell.onSnippetEvent(this::notice);
  }

  static void watch(Kernel kernel, ClassLoader loader) {
    watching = new CellWatcher(kernel, loader);
  }

  /** Says what the notebook's code threw and in which line, or which name it lacks. */
  public static String explain(Throwable caught) {
    CellWatcher watcher = watching;
    return watcher == null ? caught.toString() : watcher.mistakes.explain(caught);
  }

  /** Tells whether a cell has failed to compile since a method was last defined. */
  public static boolean mayRunAnEarlierVersion() {
    CellWatcher watcher = watching;
    return watcher != null && (watcher.failedSinceLastMethod || watcher.missedACell());
  }

  /** A cell with a brace left open never reaches JShell, but the kernel counts it. */
  private boolean missedACell() {
    return cellCount.get() > lastCell + 1;
  }

  /** JShell reports a snippet first, and then those that it affected, all after it has run. */
  private void notice(SnippetEvent event) {
    if (event.causeSnippet() != null) {
      return;
    }
    boolean rejected = event.status() == Snippet.Status.REJECTED;
    boolean defined = !rejected && event.snippet() instanceof MethodSnippet;
    failedSinceLastMethod = !defined && (failedSinceLastMethod || rejected || missedACell());
    lastCell = cellCount.get();

    variables.update();
    warn();
    if (event.exception() instanceof UnresolvedReferenceException unresolved) {
      throw new CellFailure(mistakes.whyUnusable(unresolved.getSnippet()));
    }
    // The kernels report an interrupt under a name with a space, and word it well themselves.
    if (event.exception() instanceof EvalException thrown
        && !thrown.getExceptionClassName().contains(" ")) {
      throw new CellFailure(mistakes.explain(thrown));
    }
  }

  /** A warning goes once its cause does, which may be a line later in the same cell. */
  private void warn() {
    Map<Snippet, String> due = new LinkedHashMap<>();
    mistakes
        .declarations()
        .filter(snippet -> shell.status(snippet) != Snippet.Status.VALID)
        .forEach(snippet -> due.put(snippet, mistakes.whyUnusable(snippet)));
    variables.lost().forEach(variable -> due.putIfAbsent(variable, variable.name() + LOST));
    for (Snippet mended : List.copyOf(warnings.keySet())) {
      if (!due.containsKey(mended)) {
        warnings.remove(mended).show(Map.of());
      }
    }
    due.forEach((snippet, text) -> warnings.computeIfAbsent(snippet, fresh -> show(text)));
  }

  /** Shows a warning on the red ground of standard error. */
  private Kernel.LiveOutput show(String text) {
    return kernel.new LiveOutput()
        .show(Map.of("text/plain", text, "application/vnd.jupyter.stderr", text));
  }
}
