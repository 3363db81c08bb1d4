package io.github.coreshape.io.array;

import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.MatStream.Tag;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * MATLAB's files of versions 5 to 7. Arrays inside structs and cells go by MATLAB's own names:
 * {@code scene.cube}, {@code runs{2}}. Only headers are parsed until an array is chosen, so nothing
 * depends on what its neighbours hold.
 */
public record Matlab(MatStream in, List<Variable> variables) {
  private static final long HEADER_BYTES = 128;
  private static final int MOST_DEPTH = 32;

  // The classes of array. Those after SPARSE, up to UINT64, are full arrays of numbers.
  private static final int CELL = 1;
  private static final int STRUCT = 2;
  private static final int OBJECT = 3;
  private static final int SPARSE = 5;
  private static final int UINT64 = 15;
  private static final int OPAQUE = 17;

  private static final int LOGICAL = 0x200;
  private static final int COMPLEX = 0x800;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Header(int flags, long[] dims, String name) {}

  public static boolean recognizes(Source source) {
    return source.start().startsWith("\0\1IM", 124) || source.start().startsWith("\1\0MI", 124);
  }

  public static List<Variable> variables(Source source, ReadOptions options) {
    List<Variable> variables = new ArrayList<>();
    Deque<Long> offsets = new ArrayDeque<>(List.of(HEADER_BYTES));
    while (!offsets.isEmpty() && offsets.element() < source.size()) {
      long offset = offsets.remove();
      IORunnable lister =
          () -> {
            try (MatStream in = new MatStream(source, offset)) {
              offsets.add(offset + in.outer.start() + in.outer.bytes());
              new Matlab(in, variables).addVariable(source.path(), options.variable());
            }
          };
      Variable.listing(source.path(), "byte " + offset, variables, lister);
    }
    return variables;
  }

  private void addVariable(Path file, @Nullable String wanted) throws IOException {
    Flaw.unless(in.tag().code() == MatStream.MATRIX, "a variable is no array");
    Header header = header();
    // Only what may hold the wanted array is searched. What has no name is the data of objects.
    int depth = wanted == null || wanted.contains(header.name) ? 0 : MOST_DEPTH;
    if (!header.name.isEmpty()) {
      Variable.listing(file, header.name, variables, () -> add(header.name, header, depth));
    }
  }

  private Header header() throws IOException {
    int flags = in.element().getInt();
    double[] dims =
        (flags & 0xff) == OPAQUE ? new double[0] : RawArray.decode(in.element(), ElementType.INT32);
    long[] lengths = Arrays.stream(dims).mapToLong(dim -> (long) dim).toArray();
    return new Header(flags, lengths, RawArray.text(in.element()));
  }

  private void add(String name, Header header, int depth) throws IOException {
    int kind = header.flags & 0xff;
    long[] dims = header.dims;
    long count = Arrays.stream(dims).reduce(1, Math::multiplyExact);
    if (kind == CELL && depth < MOST_DEPTH) {
      for (long i = 1; i <= count; i++) {
        addInner(name + "{" + i + "}", depth);
      }
    } else if ((kind == STRUCT || kind == OBJECT) && depth < MOST_DEPTH) {
      if (kind == OBJECT) {
        in.element(); // The name of its class, after which it is a struct.
      }
      int width = in.element().getInt();
      ByteBuffer fields = in.element();
      Flaw.unless(width > 0 || fields.limit() == 0, "a struct's names are empty");
      for (long i = 1; i <= count && fields.limit() > 0; i++) {
        for (int at = 0; at < fields.limit(); at += width) {
          String field = RawArray.text(fields.slice(at, width));
          addInner(name + (count == 1 ? "" : "(" + i + ")") + "." + field, depth);
        }
      }
    } else if (kind < SPARSE || kind > UINT64) {
      variables.add(Variable.other(name));
    } else if ((header.flags & COMPLEX) != 0) {
      variables.add(Variable.refused(name, dims, Role.NOT_REAL, Flaw.complexNumbers()));
    } else {
      Tag data = in.tag(); // Its type may be narrower than the array's class.
      Messages.Reading<Tensor> reader =
          kind == SPARSE ? sparse(header, data) : () -> in.numbers(data, data.type(), dims);
      Role role = (header.flags & LOGICAL) == 0 ? Role.DATA : Role.NOT_REAL;
      variables.add(new Variable(name, dims, role, reader));
    }
  }

  private void addInner(String name, int depth) throws IOException {
    Progress.check();
    Tag tag = in.tag();
    Flaw.unless(tag.code() == MatStream.MATRIX, "an element is no array");
    if (tag.bytes() > 0) {
      add(name, header(), depth + 1);
    }
    in.at(tag.end());
  }

  private Messages.Reading<Tensor> sparse(Header header, Tag rows) throws IOException {
    in.at(rows.end());
    Tag starts = in.tag();
    in.at(starts.end());
    Tag data = in.tag();
    return () -> {
      double[] columns = vector(starts, starts.type());
      // MATLAB tags the bytes of a logical matrix as doubles.
      boolean bytes =
          (header.flags & LOGICAL) != 0
              && data.bytes() < columns[columns.length - 1] * data.type().bytes();
      double[] values = vector(data, bytes ? ElementType.UINT8 : data.type());
      return dense(header.dims, vector(rows, rows.type()), columns, values);
    };
  }

  private double[] vector(Tag tag, ElementType type) throws IOException {
    long count = tag.bytes() / type.bytes();
    return count == 0 ? new double[0] : in.numbers(tag, type, count).toArray();
  }

  /** Fills in a sparse matrix, given each value's row and where each column starts among them. */
  public static Tensor dense(long[] dims, double[] rows, double[] starts, double[] values) {
    Flaw.unless(dims.length == 2 && starts.length == dims[1] + 1, "a sparse matrix lacks columns");
    Flaw.unless(ArrayUtils.isSorted(starts), "a sparse matrix is out of order");
    TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, true, dims);
    for (int column = 0; column < dims[1]; column++) {
      for (int i = (int) starts[column]; i < starts[column + 1]; i++) {
        builder.set(column * dims[0] + Objects.checkIndex((long) rows[i], dims[0]), values[i]);
      }
    }
    return builder.build();
  }
}
