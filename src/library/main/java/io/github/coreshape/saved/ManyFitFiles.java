package io.github.coreshape.saved;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.many.Share;
import io.github.coreshape.io.array.Npy;
import io.github.coreshape.io.array.NpyHeader;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.array.Safetensors;
import io.github.coreshape.io.array.StoredType;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.file.AtomicFiles.Content;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.JsonText;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.reader.ArrayFile;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.network.Network;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The fits of many tensors and the arrays beside them, as one .npz file that docs/saved-fits.md
 * lays out. It is written and restored one array at a time.
 */
public record ManyFitFiles(Path file, Npz npz) {
  private static final int VERSION = 1;

  private static final String KEPT = "kept/";

  /** Tells whether a file is one of these. */
  public static boolean holdsMany(Path file) {
    return Messages.reading(
        file,
        () -> {
          try (Npz npz = Npz.recognizes(Source.of(file)) ? new Npz(file) : null) {
            return npz != null && npz.holdsManyFits();
          }
        });
  }

  /** Refuses, before any long work, an input whose arrays could not all be saved or left out. */
  public static void checkCopies(Path input, List<String> leftOut) {
    try (ArrayFile source = ArrayFile.open(input)) {
      copies(source, Globs.matching(leftOut, source.names()));
    }
  }

  private static Map<String, Content> copies(ArrayFile source, Set<String> skipped) {
    Map<String, Content> copies = new HashMap<>();
    List<String> unreadable = new ArrayList<>();
    for (String name : source.names().stream().filter(name -> !skipped.contains(name)).toList()) {
      try {
        copies.put(name, source.asNpy(name));
      } catch (BadInputException e) {
        unreadable.add(Text.quote(name));
      }
    }
    if (!unreadable.isEmpty()) {
      throw new BadInputException(
          "The saved file would lack %s, which cannot be read as real numbers. To allow that, name"
              + " each with --leave-out GLOB (in Java, after the file in save).",
          String.join(", ", unreadable));
    }
    return copies;
  }

  /** Writes fits, and the other arrays of their input, if any, but for those that are left out. */
  public static void write(
      List<Share> shares,
      Map<String, ?> answer,
      @Nullable Path input,
      List<String> leftOut,
      Path out) {
    Map<String, Result> fits = new LinkedHashMap<>();
    shares.forEach(share -> fits.put(share.name(), share.fit()));
    AtomicFiles.checkTarget(out, input == null ? new Path[0] : new Path[] {input});
    try (ArrayFile source = input == null ? null : ArrayFile.open(input)) {
      Set<String> names = source == null ? fits.keySet() : source.names();
      if (!names.containsAll(fits.keySet())) {
        throw new BadInputException("The file of these tensors has changed: fit it again.");
      }
      Set<String> skipped = Globs.matching(leftOut, names);
      skipped.addAll(fits.keySet());
      Map<String, Content> copies = source == null ? Map.of() : copies(source, skipped);
      Map<String, Content> arrays = new LinkedHashMap<>();
      List<Map<String, Object>> listed = new ArrayList<>();
      for (String name : names) {
        Result fit = fits.get(name);
        if (fit != null) {
          ElementType read = fit.origin().inputType().orElseThrow();
          StoredType type = source == null ? StoredType.of(read) : source.type(name, read);
          listed.add(
              new TreeMap<>(Map.of("name", name, "dtype", type.name(), "shape", fit.dims())));
          addFit(name, fit.tucker(), type, arrays);
        } else if (source != null && copies.containsKey(name)) {
          Map<String, Object> keys = new TreeMap<>(Map.of("name", name));
          source.statedType(name).ifPresent(type -> keys.put("dtype", type.name()));
          listed.add(keys);
          arrays.put(KEPT + name, copies.get(name));
        }
      }
      Map<String, Object> meta = new TreeMap<>(Map.of("format_version", VERSION, "arrays", listed));
      meta.put("metadata", source == null ? Map.of() : source.metadata());
      meta.put("answer", answer);
      arrays.put(Npz.MANY_META, Npz.ofText(JsonText.of(meta)));
      AtomicFiles.write(out, stream -> Npz.write(stream, arrays));
    }
  }

  /** Single precision is no coarser than the tensor's own type, unless the core outgrows it. */
  private static void addFit(
      String name, Tucker tucker, StoredType original, Map<String, Content> arrays) {
    boolean single =
        original.isFloat() && original != StoredType.F64 && tucker.core().norm() < Float.MAX_VALUE;
    StoredType type = single ? StoredType.F32 : StoredType.F64;
    for (Map.Entry<String, Tensor> array : FitArrays.of(tucker).entrySet()) {
      Tensor x = array.getValue();
      arrays.put(
          prefix(name) + array.getKey(),
          Npy.of(type, x.dims(), out -> type.write(out, x::forEachRun)));
    }
  }

  private static String prefix(String name) {
    return "fits/" + name + "/";
  }

  /** Writes every array under its own name, shape and type, as .safetensors or .npz. */
  public static void restore(Path file, Path out) {
    String ending = out.toString().toLowerCase(Locale.ROOT);
    if (!holdsMany(file)) {
      throw new BadInputException("%s is no file from fit-all --out (in Java, Fits.save).", file);
    } else if (!ending.endsWith(".safetensors") && !ending.endsWith(".npz")) {
      throw new BadInputException(
          "%s holds many arrays: end '%s' in .safetensors or .npz.", file, out);
    }
    AtomicFiles.checkTarget(out, file);
    try (Npz npz = new Npz(file)) {
      ManyFitFiles saved = new ManyFitFiles(file, npz);
      AtomicFiles.write(out, saved.reading(() -> saved.content(ending.endsWith(".npz"))));
    } catch (IOException e) {
      throw new UncheckedIOException(e); // The file has just been opened, by holdsMany.
    }
  }

  /** Blames the saved file for a failure, which would else be taken for one of the output. */
  private <T> T reading(Messages.Reading<T> reader) {
    return Messages.decoding(file, "saved fit", reader);
  }

  private Content content(boolean asNpz) throws IOException {
    JsonNode meta = new ObjectMapper().readTree(npz.text(Npz.MANY_META, FitReader.MOST_META_BYTES));
    if (meta.required("format_version").asInt() > VERSION) {
      throw Flaw.unsupported("format version " + meta.get("format_version"), "update coreshape");
    }
    List<Safetensors.Array> plain = new ArrayList<>();
    Map<String, Content> npys = new LinkedHashMap<>();
    for (JsonNode keys : meta.required("arrays")) {
      String name = keys.required("name").asText();
      StoredType type = keys.has("dtype") ? StoredType.valueOf(keys.get("dtype").asText()) : null;
      if (asNpz && type != null && !type.isInNumPy()) {
        throw new BadInputException(
            "%s has the type %s, which NumPy lacks: write .safetensors.", Text.quote(name), type);
      } else if (keys.has("shape")) {
        StoredType fitted = Objects.requireNonNull(type, "a fit has no type");
        long[] dims = keys.get("shape").valueStream().mapToLong(JsonNode::longValue).toArray();
        Content entries = out -> rebuild(name, dims, fitted, out);
        plain.add(new Safetensors.Array(name, fitted, dims, entries));
        npys.put(name, Npy.of(fitted, dims, entries));
      } else if (asNpz) {
        npys.put(name, out -> npz.copy(KEPT + name, 0, out));
      } else {
        plain.add(kept(name, type));
      }
    }
    Map<String, String> metadata = new LinkedHashMap<>();
    meta.path("metadata").forEachEntry((key, value) -> metadata.put(key, value.asText()));
    return asNpz ? out -> Npz.write(out, npys) : out -> Safetensors.write(out, plain, metadata);
  }

  private Safetensors.Array kept(String name, @Nullable StoredType stated) throws IOException {
    NpyHeader header = npz.header(KEPT + name);
    StoredType type = stated == null ? StoredType.of(header).orElse(null) : stated;
    if (type == null) {
      throw new BadInputException(
          "%s has the type %s, which safetensors lacks: write .npz.",
          Text.quote(name), Text.quote(header.descr()));
    }
    long bytes = Arrays.stream(header.dims()).reduce(type.bytes(), Math::multiplyExact);
    Content entries =
        out -> {
          if (!header.isPlain()) {
            try (Tensor x = reading(() -> npz.tensor(KEPT + name))) {
              type.writeExact(out, x);
            }
          } else if (npz.copy(KEPT + name, header.bytes(), out) != bytes) {
            throw Flaw.damage(Text.quote(name) + " does not fit its shape").refusal(file);
          }
        };
    return new Safetensors.Array(name, type, header.dims(), entries);
  }

  private void rebuild(String name, long[] dims, StoredType type, OutputStream out) {
    try (FitArrays arrays = reading(() -> FitArrays.read(npz, prefix(name)));
        Network fit =
            Network.of(reading(() -> (Tucker) arrays.decomposition(Tucker.FORMAT, dims, false)))) {
      type.write(out, runs -> Slabs.runs(fit.view(), new long[dims.length], dims, runs));
    }
  }
}
