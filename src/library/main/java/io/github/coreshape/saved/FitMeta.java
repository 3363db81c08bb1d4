package io.github.coreshape.saved;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.bound.Certificate;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of a saved fit, as it is read. A key that an earlier release did not write is null, or
 * an empty list.
 */
@JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
@JsonIgnoreProperties(ignoreUnknown = true)
public record FitMeta(
    int formatVersion,
    String format,
    boolean nonNegative,
    List<Long> dims,
    List<Integer> shape,
    long parameters,
    String solver,
    double rre,
    double rreOriginal,
    @Nullable Double rreLowerBound,
    List<Certificate> certificates,
    @Nullable Long parametersLowerBound,
    @Nullable Double validationRre,
    @Nullable Double explainedVariance,
    @Nullable Double maxAbsError,
    @Nullable String noiseFinding,
    double noiseShare,
    @Nullable Double signalRre,
    List<List<Double>> noiseHeights,
    @Nullable String dtype,
    List<String> treatments,
    List<String> boundConditions,
    @Nullable Boolean observedOnly,
    List<Integer> center,
    List<Integer> scale,
    List<String> modeNames,
    List<List<String>> labels,
    List<String> notes) {

  /** A file gets the lowest version that no release misreads. New keys alone need no new one. */
  private static final int PLAIN_VERSION = 1;

  /** A release that knows only version 1 would leave out the means and scales. */
  private static final int TREATED_VERSION = 2;

  /**
   * A release that knows only version 2 would rebuild numbers in the gaps, and would project on a
   * non-negative fit without the constraint.
   */
  private static final int GAPS_VERSION = 3;

  /** A release that knows only version 3 would call a CP fit damaged. */
  private static final int CP_VERSION = 4;

  private static final List<String> IN_EVERY_VERSION =
      List.of(
          "format_version",
          "format",
          "dims",
          "shape",
          "parameters",
          "solver",
          "rre",
          "rre_lower_bound",
          "mode_names",
          "labels",
          "notes");

  public static String toJson(Result fit) {
    Map<String, Object> json = new LinkedHashMap<>();
    Treatment treatment = Treated.treatmentOf(fit.decomposition());
    int version = version(fit);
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
    json.putAll(keys(fit.errors().noise()));
    fit.errors().noise().ifPresent(noise -> json.put("noise_heights", noise.heights()));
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

  /**
   * Returns a certificate as it stands in JSON. One that starts on X itself has no key for blocks.
   */
  public static Map<String, Object> keys(Certificate certificate) {
    Map<String, Object> keys =
        new TreeMap<>(Map.of("edges", certificate.edges(), "thresholds", certificate.thresholds()));
    if (!certificate.blocks().isEmpty()) {
      keys.put(
          "blocks",
          certificate.blocks().stream()
              .map(
                  step ->
                      new TreeMap<>(
                          Map.of("mode", step.mode(), "count", step.count(), "kept", step.kept())))
              .toList());
    }
    return keys;
  }

  /** Returns the keys on the noise, which are null unless the ranks were chosen by it. */
  public static Map<String, @Nullable Object> keys(Optional<Noise> noise) {
    Map<String, @Nullable Object> keys = new LinkedHashMap<>();
    keys.put("noise_finding", noise.map(found -> found.finding().key()).orElse(null));
    keys.put("noise_share", noise.map(Noise::share).orElse(null));
    keys.put("signal_rre", noise.map(Noise::signalRre).orElse(null));
    return keys;
  }

  private static int version(Result fit) {
    if (fit.format().equals(Cp.FORMAT)) {
      return CP_VERSION;
    } else if (fit.isNonNegative() || Treated.holesOf(fit.decomposition()).isPresent()) {
      return GAPS_VERSION;
    }
    return fit.treatment().isEmpty() ? PLAIN_VERSION : TREATED_VERSION;
  }

  static FitMeta parse(String text, Path file) throws IOException {
    ObjectMapper mapper =
        JsonMapper.builder()
            .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .withConfigOverride(
                List.class,
                lists ->
                    lists.setSetterInfo(JsonSetter.Value.construct(Nulls.AS_EMPTY, Nulls.FAIL)))
            .build();
    JsonNode json = mapper.readTree(text);
    int version = json.path("format_version").intValue();
    if (version > CP_VERSION) {
      throw new BadInputException(
          "%s is a fit in format version %d, and this release reads up to version %d: update coreshape.",
          file, version, CP_VERSION);
    }
    List<String> ofTreated =
        version < TREATED_VERSION ? List.of() : List.of("center", "scale", "rre_original");
    for (String key : Stream.concat(IN_EVERY_VERSION.stream(), ofTreated.stream()).toList()) {
      if (!(key.equals("rre_lower_bound") ? json.has(key) : json.hasNonNull(key))) {
        throw new IOException("its meta lacks " + key);
      }
    }
    try {
      return mapper.treeToValue(json, FitMeta.class);
    } catch (JsonMappingException e) {
      throw new IOException("its meta holds a value of the wrong kind", e);
    }
  }

  /** Tells whether the file says which entries are rebuilt as NaN. */
  boolean keepsGaps() {
    return formatVersion == GAPS_VERSION && !nonNegative;
  }

  long[] lengths() {
    return dims.stream().mapToLong(Long::longValue).toArray();
  }

  /** Returns the fit, after checking that the arrays are those that this text describes. */
  Result describe(Decomposition decomposition) throws IOException {
    if (!Arrays.equals(lengths(), decomposition.dims())
        || !shape.equals(decomposition.shape().ranks())) {
      throw new IOException("its arrays do not have the dims and shape in its meta");
    } else if (parameters != decomposition.parameters()) {
      throw new IOException("it lacks an array that its meta counts");
    } else if (labels.size() != dims.size()
        || IntStream.range(0, dims.size())
            .anyMatch(n -> !labels.get(n).isEmpty() && labels.get(n).size() != dims.get(n))) {
      throw new IOException("its labels do not match its dims");
    }
    Errors errors =
        new Errors(
            rre,
            formatVersion < TREATED_VERSION ? rre : rreOriginal,
            optional(validationRre),
            List.of(),
            optional(explainedVariance),
            optional(maxAbsError),
            Optional.ofNullable(noiseFinding).map(this::noise));
    Optional<ElementType> type =
        Optional.ofNullable(dtype).map(name -> ElementType.valueOf(name.toUpperCase(Locale.ROOT)));
    Origin origin = new Origin(solver, new ModeLabels(modeNames, labels), "", type, 0);
    return new Result(decomposition, errors, bound(), scope(), origin, notes, List.of());
  }

  private Noise noise(String key) {
    Noise.Finding finding = Noise.Finding.valueOf(key.toUpperCase(Locale.ROOT));
    return new Noise(finding, noiseShare, optional(signalRre), noiseHeights);
  }

  /** A bound above the error, which a file that changed under the fit could give, is no proof. */
  private LowerBound bound() {
    OptionalLong fewest =
        parametersLowerBound == null ? OptionalLong.empty() : OptionalLong.of(parametersLowerBound);
    return optional(rreLowerBound).orElse(0) > rre
        ? LowerBound.NONE
        : new LowerBound(optional(rreLowerBound), fewest, certificates);
  }

  /** The first release saved no scope, so this claims no more than such a file shows. */
  private FitScope scope() {
    if (observedOnly != null) {
      return new FitScope(treatments, boundConditions, observedOnly);
    }
    boolean zeros = notes.stream().anyMatch(note -> note.endsWith("count as 0."));
    return new FitScope(
        zeros ? List.of("zero-filled") : List.of(),
        format.equals(Tucker.FORMAT)
            ? List.of("within any rank limits that it was fitted under")
            : List.of(),
        rreLowerBound == null);
  }

  private static OptionalDouble optional(@Nullable Double value) {
    return value == null ? OptionalDouble.empty() : OptionalDouble.of(value);
  }
}
