package io.github.coreshape;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Narrowing;
import io.github.coreshape.io.stream.Views;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Treated;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A part of the tensor that a fit stands for, which is rebuilt without the rest. Immutable. Modes
 * are always those of the fit, also after one was dropped.
 *
 * <pre>{@code
 * Tensor corner = FitPart.of(fit).at("band", 30).range("row", 0, 10).reconstruct();
 * FitPart.of(fit).at("shop", "Oslo").writeCsv(Path.of("oslo.csv"));
 * }</pre>
 */
public final class FitPart {
  private record Cut(long from, long to, boolean drops) {}

  private final Fit fit;
  private final Map<Integer, Cut> cuts;
  private final @Nullable ElementType type;
  private final double missingValue;

  private FitPart(
      Fit fit, Map<Integer, Cut> cuts, @Nullable ElementType type, double missingValue) {
    this.fit = fit;
    this.cuts = cuts;
    this.type = type;
    this.missingValue = missingValue;
  }

  /** Starts with the whole tensor, as doubles. */
  public static FitPart of(Fit fit) {
    return new FitPart(fit, Map.of(), null, Double.NaN);
  }

  /** Rounds each value to the nearest that a type holds, and so clips it to the type's range. */
  public FitPart dtype(ReadOptions.Dtype dtype) {
    return new FitPart(fit, cuts, ElementType.valueOf(dtype.name()), missingValue);
  }

  /** Does the same for the type of the tensor that was fitted. */
  public FitPart originalDtype() {
    ElementType original =
        fit.result()
            .origin()
            .inputType()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "This fit was saved by a release that did not record the input's type: name the type, such as uint8."));
    return new FitPart(fit, cuts, original, missingValue);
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
  public FitPart at(int mode, long index) {
    return and(mode, new Cut(index, index + 1, true));
  }

  /** Keeps one index of the mode of this name, and drops the mode. */
  public FitPart at(String mode, long index) {
    return at(fit.labels().mode(mode), index);
  }

  /** Keeps the index with this label, and drops the mode. */
  public FitPart at(String mode, String label) {
    int number = fit.labels().mode(mode);
    List<String> labels = Modes.normalized(fit.labels()).labels().get(number);
    int index = labels.indexOf(ModeLabels.normalized(label));
    if (index < 0 || index != labels.lastIndexOf(labels.get(index))) {
      throw new BadInputException(
          "There is %s label %s in %s: take an index from 0 to %d%s.",
          index < 0 ? "no" : "more than one",
          Text.quote(label),
          Modes.spell(fit.labels(), number),
          fit.dims()[number] - 1,
          index >= 0 || labels.isEmpty()
              ? ""
              : ", or a label such as " + Text.quote(labels.get(0)));
    }
    return at(number, index);
  }

  /** Keeps the indices of a mode from {@code from} up to but without {@code to}. */
  public FitPart range(int mode, long from, long to) {
    return and(mode, new Cut(from, to, false));
  }

  /** Keeps a range of the mode of this name. */
  public FitPart range(String mode, long from, long to) {
    return range(fit.labels().mode(mode), from, to);
  }

  private FitPart and(int mode, Cut cut) {
    Dims.checkMode(mode, fit.dims().length);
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

  private int[] kept() {
    return IntStream.range(0, fit.dims().length).filter(mode -> !cut(mode).drops()).toArray();
  }

  /** Returns the lengths of the modes that are left. A single entry has one mode of length 1. */
  public long[] dims() {
    long[] dims = Arrays.stream(kept()).mapToLong(n -> cut(n).to() - cut(n).from()).toArray();
    return dims.length == 0 ? new long[] {1} : dims;
  }

  /** Returns the labels that are left. A range without any is labelled with the fit's indices. */
  private ModeLabels labels() {
    ModeLabels all = fit.labels();
    return new ModeLabels(
        Arrays.stream(kept()).mapToObj(all.names()::get).toList(),
        Arrays.stream(kept())
            .mapToObj(
                mode ->
                    cut(mode).from() == 0 && all.labels().get(mode).isEmpty()
                        ? List.<String>of()
                        : LongStream.range(cut(mode).from(), cut(mode).to())
                            .mapToObj(index -> all.label(mode, index))
                            .toList())
            .toList());
  }

  /** Rebuilds the part, with its labels. */
  public Tensor reconstruct() {
    Tensor part = values().reconstruct();
    return kept().length == 0 ? part : Tensor.of(part.array(), part.withLabels(labels()));
  }

  /** Rebuilds the part into an .npy file, slab by slab. */
  public void writeNpy(Path file) {
    TensorFiles.write(values(), storedType(), file);
  }

  /** Rebuilds the part into a CSV file in long form: a column for each mode, then the values. */
  public void writeCsv(Path file) {
    TensorFiles.writeCsv(values(), labels(), storedType(), file);
  }

  private ElementType storedType() {
    return type == null ? ElementType.FLOAT64 : type;
  }

  private Decomposition values() {
    boolean hasGaps = Treated.of(fit.decomposition()).holes() != null;
    boolean asRebuilt = type == null && Double.isNaN(missingValue);
    return new View(asRebuilt ? null : Narrowing.edit(storedType(), hasGaps, missingValue));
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

  /** The part as a decomposition of its own, which the writers take. */
  private final class View implements Decomposition {
    @Override
    public String format() {
      return fit.format();
    }

    @Override
    public String formatInWords() {
      return fit.decomposition().formatInWords();
    }

    private final Entries.@Nullable Visitor rounding;

    View(Entries.@Nullable Visitor rounding) {
      this.rounding = rounding;
    }

    @Override
    public long[] dims() {
      return FitPart.this.dims();
    }

    @Override
    public Shape shape() {
      return fit.shape();
    }

    @Override
    public long parameters() {
      return fit.parameters();
    }

    @Override
    public Tensor box(long[] from, long[] lengths) {
      long[] corner = new long[fit.dims().length];
      long[] sides = new long[corner.length];
      for (int mode = 0, place = 0; mode < corner.length; mode++) {
        boolean dropped = cut(mode).drops();
        corner[mode] = cut(mode).from() + (dropped ? 0 : from[place]);
        sides[mode] = dropped ? 1 : lengths[place++];
      }
      Tensor box = fit.decomposition().box(corner, sides).viewAs(lengths);
      if (rounding == null) {
        return box;
      }
      try (box) {
        return Views.edited(box, rounding).copy();
      }
    }
  }
}
