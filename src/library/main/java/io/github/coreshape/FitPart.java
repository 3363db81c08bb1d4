package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.io.array.Npy;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.table.CsvFiles;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Treated;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ObjIntConsumer;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A part of the tensor that a fit stands for, which is rebuilt without the rest. Immutable. Modes
 * are given by number or name, and are always those of the fit, also after one was dropped.
 *
 * <pre>{@code
 * Tensor corner = FitPart.of(fit).at("band", 30).range("row", 0, 10).reconstruct();
 * FitPart.of(fit).at("shop", "Oslo").writeCsv(Path.of("oslo.csv"));
 * }</pre>
 */
public final class FitPart {
  private record Cut(long from, long to, boolean drops) {
    long length() {
      return to - from;
    }
  }

  private final Fit fit;
  private final Map<Integer, Cut> cuts;
  private final ElementType type;
  private final double missingValue;

  private FitPart(Fit fit, Map<Integer, Cut> cuts, ElementType type, double missingValue) {
    this.fit = fit;
    this.cuts = cuts;
    this.type = type;
    this.missingValue = missingValue;
  }

  /** Starts with the whole tensor, as doubles. */
  public static FitPart of(Fit fit) {
    return new FitPart(fit, Map.of(), ElementType.FLOAT64, Double.NaN);
  }

  /** Rounds each value to the nearest that a type holds, and so clips it to the type's range. */
  public FitPart dtype(ReadOptions.Dtype dtype) {
    return new FitPart(fit, cuts, ElementType.valueOf(dtype.name()), missingValue);
  }

  /** Does the same for the type of the tensor that was fitted. */
  public FitPart originalDtype() {
    Optional<ElementType> original = fit.result().origin().inputType();
    if (original.isEmpty()) {
      throw new BadInputException(
          "This fit was saved by a release that did not record the input's type: name the type, such as uint8.");
    }
    return new FitPart(fit, cuts, original.get(), missingValue);
  }

  /** Puts a value in the place of NaN in the gaps that the fit keeps. Integers need one. */
  public FitPart missingValue(double value) {
    return new FitPart(fit, cuts, type, value);
  }

  /** Does the same for an integer, and refuses one that a double would round. */
  public FitPart missingValue(long value) {
    return missingValue(Narrowing.exactly(BigInteger.valueOf(value)));
  }

  /** Keeps one index of a mode, and drops the mode. */
  public FitPart at(Object mode, long index) {
    return and(mode, new Cut(index, index + 1, true));
  }

  /** Keeps the index with this label, and drops the mode. */
  public FitPart at(Object mode, String label) {
    int number = fit.mode(mode.toString());
    return at(number, Modes.index(fit.labels(), number, label));
  }

  /** Keeps the indices of a mode from {@code from} up to but without {@code to}. */
  public FitPart range(Object mode, long from, long to) {
    return and(mode, new Cut(from, to, false));
  }

  private FitPart and(Object given, Cut cut) {
    int mode = fit.mode(given.toString());
    long length = fit.dims()[mode];
    String name = Modes.spell(fit.labels(), mode);
    if (cut.from() < 0 || cut.to() > length || cut.from() >= cut.to()) {
      throw cut.drops()
          ? new BadInputException(
              "Index %d is outside %s: take 0 to %d.", cut.from(), name, length - 1)
          : new BadInputException(
              "The range %d:%d is empty or outside %s: take one within 0:%d, whose end is left out.",
              cut.from(), cut.to(), name, length);
    }
    Map<Integer, Cut> more = new TreeMap<>(cuts);
    if (more.put(mode, cut) != null) {
      throw new BadInputException("There are two slices of %s: keep one of them.", name);
    }
    return new FitPart(fit, more, type, missingValue);
  }

  private Cut cut(int mode) {
    return cuts.getOrDefault(mode, new Cut(0, fit.dims()[mode], false));
  }

  private long[] each(ToLongFunction<Cut> figure) {
    return IntStream.range(0, fit.dims().length).mapToObj(this::cut).mapToLong(figure).toArray();
  }

  private int[] kept() {
    return IntStream.range(0, fit.dims().length).filter(mode -> !cut(mode).drops()).toArray();
  }

  /** Returns the lengths of the modes that are left. A single entry has one mode of length 1. */
  public long[] dims() {
    return kept().length == 0 ? new long[] {1} : Dims.select(each(Cut::length), kept());
  }

  private ModeLabels labels() {
    return new ModeLabels(
        Arrays.stream(kept()).mapToObj(fit.labels().names()::get).toList(),
        Arrays.stream(kept()).mapToObj(this::labels).toList());
  }

  /** Returns the labels that are left. A range without any is labelled with the fit's indices. */
  private List<String> labels(int mode) {
    LongStream indices = LongStream.range(cut(mode).from(), cut(mode).to());
    boolean plain = cut(mode).from() == 0 && fit.labels().labels().get(mode).isEmpty();
    return plain ? List.of() : indices.mapToObj(index -> fit.labels().label(mode, index)).toList();
  }

  /** Rebuilds the part, with its labels. */
  public Tensor reconstruct() {
    Entries.Visitor rounding = rounding();
    Tensor part =
        Tensors.viewAs(fit.decomposition().box(each(Cut::from), each(Cut::length)), dims());
    Tensors.array(part).edit(rounding);
    return kept().length == 0 ? part : Tensors.owning(part.withLabels(labels()));
  }

  /** Rebuilds the part into an .npy file, slab by slab. */
  public void writeNpy(Path file) {
    AtomicFiles.checkRoom(file, dims(), type.bytes());
    AtomicFiles.write(file, Npy.of(type, dims(), this::forEachRun));
  }

  /** Rebuilds the part into a CSV file in long form: a column for each mode, then the values. */
  public void writeCsv(Path file) {
    // Each cell of a row has at least one character, and another after it.
    AtomicFiles.checkRoom(file, dims(), 2 * (kept().length + 1));
    CsvFiles.writeLongForm(labels(), dims(), type, this::forEachRun, file);
  }

  private void forEachRun(ObjIntConsumer<double[]> consumer) {
    Entries.Visitor rounding = rounding();
    ObjIntConsumer<double[]> rounded =
        (values, count) -> {
          rounding.visit(0, values, count);
          consumer.accept(values, count);
        };
    Slabs.runs(fit.decomposition(), each(Cut::from), each(Cut::length), rounded);
  }

  private Entries.Visitor rounding() {
    boolean hasGaps = Treated.of(fit.decomposition()).holes() != null;
    boolean asRebuilt = type == ElementType.FLOAT64 && Double.isNaN(missingValue);
    return asRebuilt ? (at, values, count) -> {} : Narrowing.edit(type, hasGaps, missingValue);
  }

  @Override
  public String toString() {
    return Text.dims(dims())
        + " tensor"
        + cuts.keySet().stream()
            .map(this::describe)
            .collect(Collectors.joining(", ", cuts.isEmpty() ? "" : " at ", ""));
  }

  private String describe(int mode) {
    Cut cut = cut(mode);
    String indices = cut.drops() ? "index " + cut.from() : "indices " + cut.from() + ":" + cut.to();
    String labels =
        Text.quote(fit.labels().label(mode, cut.from()))
            + (cut.drops() ? "" : " to " + Text.quote(fit.labels().label(mode, cut.to() - 1)));
    return indices
        + (fit.labels().labels().get(mode).isEmpty() ? "" : " (" + labels + ")")
        + " of "
        + Modes.spell(fit.labels(), mode);
  }
}
