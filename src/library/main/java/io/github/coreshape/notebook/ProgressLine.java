package io.github.coreshape.notebook;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.html.Html;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** A live line under the running cell: one output, redrawn in place and emptied at the end. */
final class ProgressLine implements Progress.Line {
  private final Kernel.LiveOutput output;

  ProgressLine(Kernel kernel) {
    output = kernel.new LiveOutput();
  }

  @Override
  public void show(String task, long done, long total, double seconds) {
    String steps = total > 0 ? Text.count(done) + " of " + Text.count(total) + ", " : "";
    String text = task + ": " + steps + (long) seconds + " s";
    String bar = total > 0 ? "<progress value=" + done + " max=" + total + "></progress> " : "";
    send(Map.of("text/plain", text, "text/html", bar + Html.escape(text)));
  }

  @Override
  public void clear() {
    send(Map.of());
  }

  /** Sends from another thread, since an interrupt of the cell's would cut the message in two. */
  private void send(Map<String, Object> content) {
    Executor other = task -> new Thread(task, "coreshape-progress").start();
    CompletableFuture.runAsync(() -> output.show(content), other).join();
  }
}
