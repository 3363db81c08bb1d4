package io.github.coreshape.notebook;

import java.lang.reflect.Field;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import jdk.jshell.JShell;

/**
 * What coreshape needs of a Jupyter kernel. An output is a map from MIME types to their content.
 */
interface Kernel {
  /** Makes the kernel display values of a type by the given rule. */
  <T> void register(Class<T> type, Function<T, Map<String, Object>> output);

  /** Adds an output to the running cell, under an id by which it can be updated. */
  void display(String id, Map<String, Object> output);

  /** Replaces the output that has this id. */
  void update(String id, Map<String, Object> output);

  /** Returns the shell that runs the cells. No published interface offers it. */
  JShell shell() throws ReflectiveOperationException;

  /** Returns the kernel's count of the cells that it has started, which is not published either. */
  AtomicInteger cellCount() throws ReflectiveOperationException;

  /** Reads a field that is not public. */
  static Object field(Class<?> type, String name, Object of) throws ReflectiveOperationException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(of);
  }
}
