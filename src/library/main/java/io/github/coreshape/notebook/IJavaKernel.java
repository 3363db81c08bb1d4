package io.github.coreshape.notebook;

import io.github.spencerpark.jupyter.kernel.BaseKernel;
import io.github.spencerpark.jupyter.kernel.display.DisplayData;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import jdk.jshell.JShell;

/** IJava. It reads like {@link JJavaKernel}, but the two kernels share no type. */
record IJavaKernel(BaseKernel kernel) implements Kernel {
  /** IJava is in no Maven repository, so its main class is reached by reflection. */
  static Kernel running(Class<?> main) {
    try {
      return new IJavaKernel((BaseKernel) main.getMethod("getKernelInstance").invoke(null));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("This IJava has no getKernelInstance(); use 1.3.0.", e);
    }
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
    Object evaluator = Kernel.field(kernel.getClass(), "evaluator", kernel);
    return (JShell) evaluator.getClass().getMethod("getShell").invoke(evaluator);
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
