package io.github.coreshape.notebook;

import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import jdk.jshell.JShell;
import org.dflib.jjava.jupyter.kernel.BaseKernel;
import org.dflib.jjava.jupyter.kernel.display.DisplayData;

/** JJava, through the methods that have stayed the same in its releases. */
record JJavaKernel(BaseKernel kernel) implements Kernel {
  static Kernel running() {
    return new JJavaKernel(BaseKernel.notebookKernel());
  }

  @Override
  public <T> void register(Class<T> type, Function<T, Map<String, Object>> output) {
    kernel
        .getRenderer()
        .createRegistration(type)
        .preferring("text/html")
        .register((value, to) -> output.apply(value).forEach(to.getOutputContainer()::putData));
  }

  @Override
  public void display(String id, Map<String, Object> output) {
    kernel.display(data(id, output));
  }

  @Override
  public void update(String id, Map<String, Object> output) {
    kernel.getIO().display.updateDisplay(data(id, output));
  }

  @Override
  public JShell shell() throws ReflectiveOperationException {
    return (JShell) kernel.getClass().getMethod("getJShell").invoke(kernel);
  }

  @Override
  public AtomicInteger cellCount() throws ReflectiveOperationException {
    return (AtomicInteger) Kernel.field(BaseKernel.class, "executionCount", kernel);
  }

  private static DisplayData data(String id, Map<String, Object> output) {
    DisplayData data = new DisplayData();
    output.forEach(data::putData);
    data.putTransientData("display_id", id);
    return data;
  }
}
