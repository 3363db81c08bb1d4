package io.github.coreshape.notebook;

import io.github.coreshape.base.Progress;

/**
 * Sets a Jupyter kernel up for coreshape. It works on JJava and on IJava 1.3.0.
 *
 * <pre>{@code
 * io.github.coreshape.notebook.Notebook.setUp();
 * }</pre>
 *
 * <p>From then on tensors, arrays, tables, plots, fits and trees display richly, as the last value
 * of a cell or through {@code display(value)}, and long work shows a live line. An error shows its
 * message and the notebook's own lines, a variable keeps its value through an import, and Shift+Tab
 * shows the Javadoc of a call.
 */
public final class Notebook {
  private static boolean done;

  private Notebook() {}

  /** Sets the running kernel up. A second call, or one outside a kernel, does nothing. */
  public static synchronized void setUp() {
    Kernel kernel = done ? null : Kernel.running().orElse(null);
    if (kernel != null) {
      // After %maven there is no logger, and SLF4J would say so in red under the first tensor.
      System.getProperties().putIfAbsent("slf4j.internal.verbosity", "ERROR");
      Outputs.registerWith(kernel);
      Progress.drawOn(() -> new ProgressLine(kernel));
      Class<?> cell =
          StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).getCallerClass();
      try {
        CellWatcher.watch(kernel, cell.getClassLoader());
        Javadocs.offerTo(kernel.shell());
      } catch (IllegalStateException otherRelease) {
        // Display matters more: a kernel with other insides runs its cells unwatched.
      }
      done = true;
    }
  }
}
