package io.github.coreshape.saved;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.bound.Certificate;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tucker.Tucker;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The JSON of a saved fit. */
public final class FitMeta {
  /** A file gets the lowest version that no release misreads. New keys alone need no new one. */
  private static final int PLAIN_VERSION = 1;

  /** A release that knows only version 1 would leave out the means and scales. */
  private static final int TREATED_VERSION = 2;

  /**
   * A release that knows only version 2 would rebuild numbers in the gaps, and would project on a
   * non-negative fit without the constraint.
   */
  private static final int LATEST_VERSION = 3;

  private final JsonNode json;

  private FitMeta(JsonNode json) {
    this.json = json;
  }

  public static String toJson(Result fit) {
    Map<String, Object> json = new LinkedHashMap<>();
    Treatment treatment = Treated.treatmentOf(fit.decomposition());
    boolean keepsGaps = Treated.holesOf(fit.decomposition()).isPresent();
    int version =
        keepsGaps || fit.isNonNegative()
            ? LATEST_VERSION
            : treatment.isEmpty() ? PLAIN_VERSION : TREATED_VERSION;
    json.put("format_version", version);
    json.put("format", fit.format());
    json.put("non_negative", fit.isNonNegative());
    json.put("dims", fit.dims());
    json.put("shape", fit.shape().ranks());
    json.put("parameters", fit.parameters());
    json.put("solver", fit.origin().solver());
    json.put("rre", fit.rre());
    json.put("rre_lower_bound", fit.bound().rre());
    json.put("certificates", fit.bound().certificates().stream().map(FitMeta::keys).toList());
    json.put(
        "parameters_lower_bound", fit.bound().parameters().stream().boxed().findAny().orElse(null));
    json.put("validation_rre", fit.errors().validation());
    json.put("explained_variance", fit.errors().explainedVariance());
    json.put("max_abs_error", fit.errors().maxAbs());
    json.put(
        "dtype",
        fit.origin().inputType().map(type -> type.name().toLowerCase(Locale.ROOT)).orElse(null));
    json.put("treatments", fit.scope().treatments());
    json.put("bound_conditions", fit.scope().conditions());
    json.put("observed_only", fit.scope().observedOnly());
    if (version >= TREATED_VERSION) {
      json.put("rre_original", fit.errors().original());
      json.put("center", treatment.centered());
      json.put("scale", treatment.scaled());
    }
    json.put("mode_names", fit.labels().names());
    json.put("labels", fit.labels().labels());
    json.put("notes", fit.notes());
    return JsonText.of(json);
  }

  /** Returns a certificate as it stands in JSON. */
  public static Map<String, Object> keys(Certificate certificate) {
    return new TreeMap<>(
        Map.of("edges", certificate.edges(), "thresholds", certificate.thresholds()));
  }

  public static FitMeta parse(String text, Path file) {
    return Messages.decoding(
        file,
        "saved fit",
        () -> {
          FitMeta meta = new FitMeta(new ObjectMapper().readTree(text));
          int version = meta.get("format_version", JsonNode::isInt).intValue();
          if (version > LATEST_VERSION) {
            throw new BadInputException(
                "%s is a fit in format version %d, and this release reads up to version %d: update"
                    + " coreshape.",
                file, version, LATEST_VERSION);
          }
          return meta;
        });
  }

  public String format() {
    return get("format", JsonNode::isTextual).textValue();
  }

  /** Tells whether core and factors were fitted to be at least 0. Earlier releases do not say. */
  public boolean isNonNegative() {
    return json.has("non_negative") && get("non_negative", JsonNode::isBoolean).booleanValue();
  }

  /** Returns the modes across which a mean was subtracted, in that order. */
  public int[] centered() {
    return modes("center");
  }

  /** Returns the modes whose slices were scaled, in that order. */
  public int[] scaled() {
    return modes("scale");
  }

  /** Tells whether the file says which entries are rebuilt as NaN. */
  public boolean keepsGaps() {
    return get("format_version", JsonNode::isInt).intValue() >= LATEST_VERSION && !isNonNegative();
  }

  private int[] modes(String key) {
    return get("format_version", JsonNode::isInt).intValue() < TREATED_VERSION
        ? new int[0]
        : Arrays.stream(integers(key)).mapToInt(Math::toIntExact).toArray();
  }

  public long[] dims() {
    return integers("dims");
  }

  /** Returns the fit, after checking that the arrays are those that this text describes. */
  public Result describe(Decomposition decomposition) {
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
    double rre = number("rre");
    Errors errors =
        new Errors(
            rre,
            decomposition instanceof Treated ? number("rre_original") : rre,
            optional("validation_rre"),
            List.of(),
            optional("explained_variance"),
            optional("max_abs_error"));
    Origin origin =
        new Origin(
            get("solver", JsonNode::isTextual).textValue(),
            new ModeLabels(strings(get("mode_names", JsonNode::isArray)), labels),
            "",
            inputType(),
            0);
    List<String> notes = strings(get("notes", JsonNode::isArray));
    FitScope scope = json.has("treatments") ? scope() : scopeOfFirstRelease(notes);
    return new Result(decomposition, errors, bound(rre), scope, origin, notes, List.of());
  }

  /** A bound above the error, which a file that changed under the fit could give, is no proof. */
  private LowerBound bound(double rre) {
    JsonNode least = get("rre_lower_bound", value -> value.isNull() || value.isNumber());
    String fewest = "parameters_lower_bound";
    return least.doubleValue() > rre
        ? LowerBound.NONE
        : new LowerBound(
            optional("rre_lower_bound"),
            json.hasNonNull(fewest)
                ? OptionalLong.of(get(fewest, JsonNode::isIntegralNumber).longValue())
                : OptionalLong.empty(),
            json.hasNonNull("certificates")
                ? elements(json.get("certificates"), JsonNode::isObject)
                    .map(FitMeta::certificate)
                    .toList()
                : List.of());
  }

  private Optional<ElementType> inputType() {
    return Optional.of("dtype")
        .filter(json::hasNonNull)
        .map(key -> get(key, JsonNode::isTextual).textValue())
        .map(name -> ElementType.valueOf(name.toUpperCase(Locale.ROOT)));
  }

  /** Reads what not every fit has, and what earlier releases did not save. */
  private OptionalDouble optional(String key) {
    return json.hasNonNull(key) ? OptionalDouble.of(number(key)) : OptionalDouble.empty();
  }

  private static Certificate certificate(JsonNode keys) {
    return new Certificate(
        elements(keys.path("edges"), JsonNode::isArray)
            .map(edge -> elements(edge, JsonNode::isInt).map(JsonNode::intValue).toList())
            .toList(),
        elements(keys.path("thresholds"), JsonNode::isNumber).map(JsonNode::doubleValue).toList());
  }

  private double number(String key) {
    return get(key, JsonNode::isNumber).doubleValue();
  }

  private FitScope scope() {
    return new FitScope(
        strings(get("treatments", JsonNode::isArray)),
        strings(get("bound_conditions", JsonNode::isArray)),
        get("observed_only", JsonNode::isBoolean).booleanValue());
  }

  /** The first release saved no scope, so this claims no more than such a file shows. */
  private FitScope scopeOfFirstRelease(List<String> notes) {
    boolean zeros = notes.stream().anyMatch(note -> note.endsWith("count as 0."));
    return new FitScope(
        zeros ? List.of("zero-filled") : List.of(),
        format().equals(Tucker.FORMAT)
            ? List.of("within any rank limits that it was fitted under")
            : List.of(),
        optional("rre_lower_bound").isEmpty());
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
    return checked(list, JsonNode::isArray).valueStream().map(element -> checked(element, kind));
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
