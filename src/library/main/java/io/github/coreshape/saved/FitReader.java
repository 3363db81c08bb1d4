package io.github.coreshape.saved;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.bound.Certificate;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the .npz file of a fit, of any release. An earlier one lacks some keys. */
public record FitReader(JsonNode json) {
  static final int MOST_META_BYTES = 1 << 28;

  /** Takes no text for a number, and no fraction for a count. */
  private static final ObjectMapper STRICT =
      JsonMapper.builder()
          .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .withConfigOverride(
              List.class,
              lists -> lists.setSetterInfo(JsonSetter.Value.construct(Nulls.AS_EMPTY, Nulls.FAIL)))
          .build();

  /** Returns the fit in a file, or refuses a file that holds something else. */
  public static Result read(Path file) throws IOException {
    try (Npz npz = Npz.recognizes(Source.of(file)) ? new Npz(file) : null) {
      if (npz != null && npz.holdsManyFits()) {
        throw new BadInputException(
            "%s holds the fits of many tensors: rebuild them with restore (in Java, Fits.restore).",
            file);
      } else if (npz == null || !npz.names().contains(FitWriter.META)) {
        throw new BadInputException(
            "%s is no saved fit: give a file from fit --out (in Java, FitFiles.write).", file);
      }
      String meta = npz.text(FitWriter.META, MOST_META_BYTES);
      return Messages.decoding(
          file, "saved fit", () -> new FitReader(STRICT.readTree(meta)).fit(npz));
    }
  }

  private Result fit(Npz npz) throws IOException {
    int version = required("format_version", Integer.class);
    if (version > FitWriter.CP_VERSION) {
      throw Flaw.unsupported("format version " + version, "update coreshape");
    }
    double rre = required("rre", Double.class);
    Decomposition whole = decomposition(npz, version);
    Errors errors =
        new Errors(
            rre,
            version < FitWriter.TREATED_VERSION ? rre : required("rre_original", Double.class),
            number("validation_rre"),
            List.of(),
            number("explained_variance"),
            number("max_abs_error"),
            optional("noise_finding", String.class).map(this::noise));
    Optional<ElementType> type =
        optional("dtype", String.class)
            .map(name -> ElementType.valueOf(name.toUpperCase(Locale.ROOT)));
    Origin origin = new Origin(required("solver", String.class), labels(whole.dims()), "", type, 0);
    List<String> notes = List.of(required("notes", String[].class));
    return new Result(whole, errors, bound(rre), scope(whole, notes), origin, notes, List.of());
  }

  private Decomposition decomposition(Npz npz, int version) throws IOException {
    boolean nonNegative = optional("non_negative", Boolean.class).orElse(false);
    boolean hasGaps = version == FitWriter.GAPS_VERSION && !nonNegative;
    try (FitArrays arrays = FitArrays.read(npz, "")) {
      long[] dims = required("dims", long[].class);
      Decomposition inner =
          arrays.decomposition(required("format", String.class), dims, nonNegative);
      Decomposition whole =
          arrays.around(
              inner, list("center", Integer[].class), list("scale", Integer[].class), hasGaps);
      Flaw.unless(
          Arrays.equals(required("shape", int[].class), whole.shape().toArray())
              && required("parameters", Long.class) == whole.parameters(),
          "its arrays do not have the shape and the parameters in its meta");
      return whole;
    }
  }

  private ModeLabels labels(long[] dims) {
    List<List<String>> labels =
        Stream.of(required("labels", String[][].class)).map(List::of).toList();
    Flaw.unless(
        labels.size() == dims.length
            && IntStream.range(0, dims.length)
                .allMatch(n -> labels.get(n).isEmpty() || labels.get(n).size() == dims[n]),
        "its labels do not match its dims");
    return new ModeLabels(List.of(required("mode_names", String[].class)), labels);
  }

  private Noise noise(String finding) {
    return new Noise(
        Noise.Finding.valueOf(finding.toUpperCase(Locale.ROOT)),
        required("noise_share", Double.class),
        number("signal_rre"),
        list("noise_heights", Double[][].class).stream().map(List::of).toList());
  }

  /** A bound above the error, which a file that changed under the fit could give, is no proof. */
  private LowerBound bound(double rre) {
    OptionalDouble least = number("rre_lower_bound");
    OptionalLong fewest =
        optional("parameters_lower_bound", Long.class).stream().mapToLong(n -> n).findAny();
    return least.orElse(0) > rre
        ? LowerBound.NONE
        : new LowerBound(least, fewest, list("certificates", Certificate[].class));
  }

  /** The first release saved no scope, so this claims no more than such a file shows. */
  private FitScope scope(Decomposition whole, List<String> notes) {
    Boolean observedOnly = optional("observed_only", Boolean.class).orElse(null);
    if (observedOnly != null) {
      return new FitScope(
          list("treatments", String[].class),
          list("bound_conditions", String[].class),
          observedOnly);
    }
    boolean zeros = notes.stream().anyMatch(note -> note.endsWith("count as 0."));
    return new FitScope(
        zeros ? List.of("zero-filled") : List.of(),
        whole.format().equals(Tucker.FORMAT)
            ? List.of("within any rank limits that it was fitted under")
            : List.of(),
        json.required("rre_lower_bound").isNull());
  }

  private <T> Optional<T> optional(String key, Class<T> type) {
    return Optional.ofNullable(STRICT.convertValue(json.get(key), type));
  }

  private <T> T required(String key, Class<T> type) {
    return optional(key, type).orElseThrow(() -> Flaw.damage("its meta lacks " + key));
  }

  private <T> List<T> list(String key, Class<T[]> type) {
    return optional(key, type).map(List::of).orElse(List.of());
  }

  private OptionalDouble number(String key) {
    return optional(key, Double.class).stream().mapToDouble(value -> value).findAny();
  }
}
