package io.github.coreshape.io.saved;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.JsonText;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tucker.Fit;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The JSON of a saved fit. */
@Internal
public final class FitMeta {
  /** Goes up when an earlier release would misread the file. New keys alone do not need it. */
  private static final int VERSION = 1;

  private final JsonNode json;

  private FitMeta(JsonNode json) {
    this.json = json;
  }

  public static String toJson(Fit fit) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("format_version", VERSION);
    json.put("format", fit.format());
    json.put("dims", fit.dims());
    json.put("shape", fit.shape().ranks());
    json.put("parameters", fit.parameters());
    json.put("solver", fit.solver());
    json.put("rre", fit.rre());
    json.put("rre_lower_bound", fit.rreLowerBound());
    json.put("mode_names", fit.labels().names());
    json.put("labels", fit.labels().labels());
    json.put("notes", fit.notes());
    return JsonText.of(json);
  }

  public static FitMeta parse(String text, Path file) {
    return Messages.decoding(
        file,
        "saved fit",
        () -> {
          FitMeta meta = new FitMeta(new ObjectMapper().readTree(text));
          int version = meta.get("format_version", JsonNode::isInt).intValue();
          if (version > VERSION) {
            throw new BadInputException(
                "%s is a fit in format version %d, and this release reads up to version %d: update"
                    + " coreshape.",
                file, version, VERSION);
          }
          return meta;
        });
  }

  public String format() {
    return get("format", JsonNode::isTextual).textValue();
  }

  public long[] dims() {
    return integers("dims");
  }

  /** Returns the fit, after checking that the arrays are those that this text describes. */
  public Fit describe(Decomposition decomposition) {
    long[] shape = integers("shape");
    long[] dims = decomposition.dims();
    if (!Arrays.equals(dims(), dims)
        || !Arrays.equals(
            shape, Arrays.stream(decomposition.shape().toArray()).asLongStream().toArray())) {
      throw new IllegalArgumentException("its arrays do not have the dims and shape in its meta");
    }
    if (get("parameters", JsonNode::isIntegralNumber).longValue() != decomposition.parameters()) {
      throw new IllegalArgumentException("it lacks an array that its meta counts");
    }
    List<List<String>> labels =
        elements(get("labels", JsonNode::isArray), JsonNode::isArray)
            .map(FitMeta::strings)
            .toList();
    if (labels.size() != dims.length
        || IntStream.range(0, dims.length)
            .anyMatch(n -> !labels.get(n).isEmpty() && labels.get(n).size() != dims[n])) {
      throw new IllegalArgumentException("its labels do not match its dims");
    }
    Fit fit =
        Fit.of(
                decomposition,
                format(),
                get("solver", JsonNode::isTextual).textValue(),
                get("rre", JsonNode::isNumber).doubleValue())
            .withLabels(new ModeLabels(strings(get("mode_names", JsonNode::isArray)), labels));
    for (String note : strings(get("notes", JsonNode::isArray))) {
      fit = fit.withNote(note);
    }
    JsonNode bound = get("rre_lower_bound", value -> value.isNull() || value.isNumber());
    return bound.isNull() ? fit : fit.withLowerBound(bound.doubleValue());
  }

  private JsonNode get(String key, Predicate<JsonNode> kind) {
    if (!json.has(key)) {
      throw new IllegalArgumentException("its meta lacks " + key);
    }
    return checked(json.get(key), kind);
  }

  private static JsonNode checked(JsonNode value, Predicate<JsonNode> kind) {
    if (!kind.test(value)) {
      throw new IllegalArgumentException("its meta holds a value of the wrong kind");
    }
    return value;
  }

  private static Stream<JsonNode> elements(JsonNode list, Predicate<JsonNode> kind) {
    return list.valueStream().map(element -> checked(element, kind));
  }

  private long[] integers(String key) {
    return elements(get(key, JsonNode::isArray), JsonNode::isIntegralNumber)
        .mapToLong(JsonNode::longValue)
        .toArray();
  }

  private static List<String> strings(JsonNode list) {
    return elements(list, JsonNode::isTextual).map(JsonNode::textValue).toList();
  }
}
