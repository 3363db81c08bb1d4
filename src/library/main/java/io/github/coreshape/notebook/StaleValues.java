package io.github.coreshape.notebook;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.VarSnippet;

/**
 * Lets go of the values that a notebook can no longer name.
 *
 * <p>JShell keeps each variable in a static field. In both kernels a variable that is declared
 * again gets a new class, and the old class is never unloaded; the value of a bare expression gets
 * a field too. So each run of a cell that loads a tensor would keep one more tensor for good.
 */
final class StaleValues {
  private final Method className;
  private final ClassLoader cells;
  private final Map<String, List<Field>> fieldsByVariable = new HashMap<>();

  private StaleValues(Method className, ClassLoader cells) {
    this.className = className;
    this.cells = cells;
  }

  /**
   * Watches the kernel's variables from now on. That takes the JVM option {@code
   * --add-opens=jdk.jshell/jdk.jshell=ALL-UNNAMED}, which JJava and install-kernel pass; without it
   * the kernel stays as it is.
   */
  static void releaseIn(Kernel kernel, ClassLoader cells) {
    try {
      Method className = Snippet.class.getDeclaredMethod("classFullName");
      if (className.trySetAccessible()) {
        kernel.shell().onSnippetEvent(new StaleValues(className, cells)::notice);
      }
    } catch (ReflectiveOperationException otherRelease) {
      // Display matters more: a kernel or a JDK with other insides only keeps its values.
    }
  }

  private void notice(SnippetEvent event) {
    if (event.snippet() instanceof VarSnippet variable && event.status().isDefined()) {
      try {
        release(variable);
      } catch (ReflectiveOperationException notLoaded) {
        // A variable whose class was never loaded holds nothing.
      }
    }
  }

  private void release(VarSnippet variable) throws ReflectiveOperationException {
    Field field =
        cells.loadClass((String) className.invoke(variable)).getDeclaredField(variable.name());
    if (field.getType().isPrimitive() || !field.trySetAccessible()) {
      return;
    }
    if (variable.subKind() == Snippet.SubKind.TEMP_VAR_EXPRESSION_SUBKIND) {
      field.set(null, null); // The kernel has taken the value already, to display it.
      return;
    }
    // A lambda made earlier still reads an old field. As in jshell, it finds the new value there.
    Object value = field.get(null);
    List<Field> fields = fieldsByVariable.computeIfAbsent(variable.name(), n -> new ArrayList<>());
    for (Field old : fields) {
      old.set(null, old.getType().isInstance(value) ? value : null);
    }
    fields.add(field);
  }
}
