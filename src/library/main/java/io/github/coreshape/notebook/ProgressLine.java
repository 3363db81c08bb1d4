package io.github.coreshape.notebook;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.html.Html;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A live line under the running cell: one output, redrawn in place and emptied at the end. */
final class ProgressLine implements Progress.Line {
  private final Kernel kernel;
  private final String id = UUID.randomUUID().toString();
  private boolean shown;

  ProgressLine(Kernel kernel) {
    this.kernel = kernel;
  }

  @Override
  public void show(String task, long done, long total, double seconds) {
    String steps = total > 0 ? Text.count(done) + " of " + Text.count(total) + ", " : "";
    String text = task + ": " + steps + (long) seconds + " s";
    String bar = total > 0 ? "<progress value=" + done + " max=" + total + "></progress> " : "";
    String html = bar + Html.escape(text);
    Map<String, Object> output = Map.of("text/plain", text, "text/html", html);
    send(shown ? () -> kernel.update(id, output) : () -> kernel.display(id, output));
    shown = true;
  }

  @Override
  public void clear() {
    send(() -> kernel.update(id, Map.of()));
  }

  /** Sends from another thread, since an interrupt of the cell's would cut the message in two. */
  private static void send(Runnable message) {
    CompletableFuture.runAsync(message, task -> new Thread(task, "coreshape-progress").start())
        .join();
  }
}
