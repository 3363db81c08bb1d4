package io.github.coreshape.io.array;

import io.github.coreshape.io.stream.StoredBytes;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The types of entries, under their names in a safetensors file, each with its code in NumPy. One
 * that NumPy lacks has the code of the unsigned integers that hold its bits.
 */
public enum StoredType {
  F64("f8", ElementType.FLOAT64),
  F32("f4", ElementType.FLOAT32),
  F16("f2", ElementType.FLOAT16),
  I64("i8", ElementType.INT64),
  I32("i4", ElementType.INT32),
  I16("i2", ElementType.INT16),
  I8("i1", ElementType.INT8),
  U64("u8", ElementType.UINT64),
  U32("u4", ElementType.UINT32),
  U16("u2", ElementType.UINT16),
  U8("u1", ElementType.UINT8),
  BOOL("b1", ElementType.UINT8),
  C64("c8", null),
  BF16("u2", null),
  F8_E4M3("u1", null),
  F8_E5M2("u1", null),
  F8_E8M0("u1", null),
  F8_E4M3FNUZ("u1", null),
  F8_E5M2FNUZ("u1", null);

  /** The bits of the largest finite BF16, which are the upper half of an F32's. */
  private static final int LARGEST_BF16 = 0x7f7f;

  private final String code;
  final @Nullable ElementType element;

  StoredType(String code, @Nullable ElementType element) {
    this.code = code;
    this.element = element;
  }

  public static StoredType of(ElementType element) {
    return Arrays.stream(values())
        .filter(type -> type.element == element)
        .findFirst()
        .orElseThrow();
  }

  /** Returns the type of an .npy array, if it is one of these. */
  public static Optional<StoredType> of(NpyHeader header) {
    return Arrays.stream(values()).filter(type -> type.code.equals(header.code())).findFirst();
  }

  /** Returns NumPy's code, for little-endian entries. */
  public String descr() {
    return (bytes() == 1 ? "|" : "<") + code;
  }

  public int bytes() {
    return Integer.parseInt(code.substring(1));
  }

  /** Tells whether NumPy has this type itself. */
  public boolean isInNumPy() {
    return element != null || this == C64;
  }

  /**
   * Tells whether this is a type of real numbers with a fraction that a tensor can be read from.
   */
  public boolean isFloat() {
    return code.startsWith("f") || this == BF16;
  }

  /**
   * Writes a tensor whose values this type holds, NaN and infinity too, as little-endian entries.
   */
  public void writeExact(OutputStream out, Tensor x) throws IOException {
    StoredBytes.write(x, Objects.requireNonNull(element), out);
  }

  /** Writes the values that {@code runs} hands over, as the nearest finite entries. */
  public void write(OutputStream out, Consumer<ObjIntConsumer<double[]>> runs) {
    ElementType bits = this == BF16 ? ElementType.UINT16 : Objects.requireNonNull(element);
    Entries.Visitor rounding = Narrowing.edit(bits, false, Double.NaN);
    ObjIntConsumer<double[]> bytes = StoredBytes.into(out, bits);
    runs.accept(
        (values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = this == BF16 ? bf16Bits(values[i]) : values[i];
          }
          rounding.visit(0, values, count);
          bytes.accept(values, count);
        });
  }

  /** Rounds a finite value to the nearest finite BF16, with ties to even. */
  private static int bf16Bits(double value) {
    int unit = Math.max(Math.getExponent(value), Float.MIN_EXPONENT) - 7;
    float rounded = (float) Math.scalb(Math.rint(Math.scalb(value, -unit)), unit);
    int bits = Float.floatToRawIntBits(rounded) >>> 16;
    return (bits & 0x8000) | Math.min(bits & 0x7fff, LARGEST_BF16);
  }
}
