package io.github.coreshape.notebook;

import com.google.common.html.HtmlEscapers;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import java.util.Map;
import java.util.UUID;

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
    String bar = total > 0 ? "<progress value='" + done + "' max='" + total + "'>" : "<progress>";
    String html = bar + "</progress> " + HtmlEscapers.htmlEscaper().escape(text);
    Map<String, Object> output = Map.of("text/plain", text, "text/html", html);
    if (shown) {
      kernel.update(id, output);
    } else {
      kernel.display(id, output);
      shown = true;
    }
  }

  @Override
  public void clear() {
    // After an interrupt the cell has ended, and the kernel's socket is no longer this thread's.
    if (!Thread.currentThread().isInterrupted()) {
      kernel.update(id, Map.of());
    }
  }
}
