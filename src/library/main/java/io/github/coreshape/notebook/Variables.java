package io.github.coreshape.notebook;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import jdk.jshell.VarSnippet;

/**
 * Keeps the values that a notebook can name, and lets go of all others.
 *
 * <p>JShell keeps each variable in a static field. In both kernels a variable that is compiled
 * again gets a new class, and the old class is never unloaded. So each run of a cell that loads a
 * tensor would keep one more tensor for good, and an import, after which JShell compiles variables
 * again without running them, would leave a result null.
 */
final class Variables {
  private final JShell shell;
  private final ClassLoader cells;

  /** The fields that each variable has had, with the present one last. */
  private final Map<String, List<Field>> fieldsByName = new HashMap<>();

  /** A declaration runs only when it is new. JShell compiles it again under the same snippet. */
  private final Set<VarSnippet> seen = new HashSet<>();

  private final List<VarSnippet> lost = new ArrayList<>();

  Variables(JShell shell, ClassLoader cells) {
    this.shell = shell;
    this.cells = cells;
  }

  /** Follows the run of a snippet. */
  void update() {
    for (VarSnippet variable : shell.variables().toList()) {
      try {
        if (shell.status(variable).isDefined()) {
          follow(variable);
        }
      } catch (ReflectiveOperationException notLoaded) {
        // A variable whose class was never loaded holds nothing.
      }
    }
    lost.removeIf(variable -> !shell.status(variable).isActive());
  }

  /** Returns the variables whose values could not be kept, and that were not declared since. */
  List<VarSnippet> lost() {
    return lost;
  }

  private void follow(VarSnippet variable) throws ReflectiveOperationException {
    String holder = shell.sourceCodeAnalysis().wrapper(variable).fullClassName();
    Field field = cells.loadClass(holder).getDeclaredField(variable.name());
    field.setAccessible(true);
    if (variable.subKind() == Snippet.SubKind.TEMP_VAR_EXPRESSION_SUBKIND) {
      clear(field); // The kernel has taken the value already, to display it.
      return;
    }
    List<Field> fields = fieldsByName.computeIfAbsent(variable.name(), name -> new ArrayList<>());
    boolean ran = seen.add(variable);
    if (fields.contains(field)) {
      return;
    }
    if (!ran) {
      // A record that is compiled again is another type, and so is a list of it.
      Field last = fields.get(fields.size() - 1);
      if (last.getGenericType().equals(field.getGenericType())) {
        field.set(null, last.get(null));
      } else if (last.get(null) != null) {
        lost.add(variable);
      }
    }
    // A lambda made earlier still reads an old field. As in jshell, it finds the new value there.
    for (Field old : fields) {
      if (old.getType().isAssignableFrom(field.getType())) {
        old.set(null, field.get(null));
      } else {
        clear(old);
      }
    }
    fields.add(field);
  }

  private static void clear(Field field) throws IllegalAccessException {
    if (!field.getType().isPrimitive()) {
      field.set(null, null);
    }
  }
}
