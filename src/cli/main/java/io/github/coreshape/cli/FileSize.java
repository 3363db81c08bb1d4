package io.github.coreshape.cli;

import io.github.coreshape.Fit;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Tensor;
import java.nio.file.Path;
import java.util.Locale;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What {@code fit} says about the bytes of a fit's file. */
final class FileSize {
  /** A plain file saves little if it takes more than this share of the input. */
  private static final double LITTLE_SAVED = 0.25;

  private FileSize() {}

  /** Adds the size of the saved file, or of a compact one that was not saved, to an answer. */
  static Answer describe(Answer answer, Tensor x, Fit fit, @Nullable Path saved) {
    long input = x.array().bytes();
    OptionalLong size = saved == null ? fit.bytes() : OptionalLong.of(saved.toFile().length());
    answer
        .key("bytes", size.isEmpty() ? null : size.getAsLong())
        .key("input_bytes", x.size() * x.type().bytes());
    if (size.isEmpty()) {
      return answer;
    }
    double share = (double) size.getAsLong() / input;
    answer.line(
        "file",
        String.format(
            Locale.ROOT,
            "%s bytes, against %s in the input's %sentries (%s%%, %sx)",
            Text.count(size.getAsLong()),
            Text.count(input),
            x.isSparse() ? "sparse " : "",
            Text.number(100 * share),
            Text.number(1 / share)));
    boolean imputed = fit.result().scope().observedOnly();
    return fit.bytes().isPresent() || share <= LITTLE_SAVED || imputed || x.isSparse()
        ? answer
        : answer.line(
            "",
            "for a smaller file, use --max-rre E --compact or --max-bytes, with --out FILE.csz");
  }
}
