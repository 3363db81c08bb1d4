package io.github.coreshape.io.array;

import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.MatStream.Tag;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * MATLAB's files of versions 5 to 7. Arrays inside structs and cells go by MATLAB's own names:
 * {@code scene.cube}, {@code runs{2}}. Only headers are parsed until an array is chosen, so nothing
 * depends on what its neighbours hold.
 */
public final class Matlab {
  private static final int HEADER_BYTES = 128;
  private static final int MOST_DEPTH = 32;

  // The classes of array. Those from DOUBLE to UINT64 are full arrays of numbers.
  private static final int CELL = 1;
  private static final int STRUCT = 2;
  private static final int OBJECT = 3;
  private static final int SPARSE = 5;
  private static final int DOUBLE = 6;
  private static final int UINT64 = 15;
  private static final int OPAQUE = 17;

  private static final int LOGICAL = 0x200;
  private static final int COMPLEX = 0x800;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Header(int flags, long[] dims, String name) {}

  private final Source source;
  private final long offset;
  private final MatStream in;
  private final List<Variable> variables;

  private Matlab(Source source, long offset, MatStream in, List<Variable> variables) {
    this.source = source;
    this.offset = offset;
    this.in = in;
    this.variables = variables;
  }

  public static boolean recognizes(Source source) {
    return source.start().startsWith("\0\1IM", 124) || source.start().startsWith("\1\0MI", 124);
  }

  /** Version 4 has no signature, but opens with a code under 5,000 and a flag of 0 or 1. */
  public static boolean isVersion4(Source source) {
    return source.isNamed("mat")
        && source.start().matches("(?s)(..\0\0.{8}[\0\1]\0\0\0|\0\0.{10}\0\0\0[\0\1]).*");
  }

  public static List<Variable> variables(Source source, ReadOptions options) {
    List<Variable> variables = new ArrayList<>();
    long[] next = {HEADER_BYTES};
    while (next[0] < source.size()) {
      long offset = next[0];
      next[0] = source.size(); // Unless a sound tag says where the next variable is.
      Variable.listing(
          source.path(),
          "byte " + offset,
          variables,
          () -> {
            try (MatStream in = new MatStream(source, offset)) {
              next[0] = offset + in.outer.start() + in.outer.bytes();
              new Matlab(source, offset, in, variables).addVariable(options);
            }
          });
    }
    return variables;
  }

  private void addVariable(ReadOptions options) throws IOException {
    Flaw.unless(in.tag().code() == MatStream.MATRIX, "a variable is no array");
    Header header = header();
    boolean wanted = options.variable() == null || options.variable().contains(header.name);
    if (!header.name.isEmpty()) { // What has no name is the hidden data of objects.
      Variable.listing(
          source.path(),
          header.name,
          variables,
          () -> add(header.name, header, wanted ? 0 : MOST_DEPTH));
    }
  }

  private Header header() throws IOException {
    int flags = in.element().getInt();
    double[] dims =
        (flags & 0xff) == OPAQUE ? new double[0] : RawArray.decode(in.element(), ElementType.INT32);
    return new Header(
        flags,
        Arrays.stream(dims).mapToLong(dim -> (long) dim).toArray(),
        MatStream.text(in.element()));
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
          String field = MatStream.text(fields.slice(at, width));
          addInner(name + (count == 1 ? "" : "(" + i + ")") + "." + field, depth);
        }
      }
    } else if (kind < SPARSE || kind > UINT64) {
      variables.add(
          Variable.refused(name, Role.OTHER, Variable.notReal(source.path(), name, false)));
    } else {
      Messages.Reading<Tensor> reader = kind >= DOUBLE ? full(dims) : sparse(header);
      variables.add(
          new Variable(
              name,
              dims,
              (header.flags & (COMPLEX | LOGICAL)) == 0 ? Role.DATA : Role.NOT_REAL,
              () -> {
                if ((header.flags & COMPLEX) != 0) {
                  throw Variable.notReal(source.path(), name, true);
                }
                return reader.run();
              }));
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

  private Messages.Reading<Tensor> full(long[] dims) throws IOException {
    Tag data = in.tag();
    return () -> numbers(data, data.type(), dims);
  }

  private Messages.Reading<Tensor> sparse(Header header) throws IOException {
    Tag rows = in.tag();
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
      return dense(
          header.dims,
          vector(rows, rows.type()),
          columns,
          vector(data, bytes ? ElementType.UINT8 : data.type()));
    };
  }

  private double[] vector(Tag tag, ElementType type) throws IOException {
    if (tag.bytes() == 0) {
      return new double[0];
    }
    try (Tensor x = numbers(tag, type, tag.bytes() / type.bytes())) {
      return x.toArray();
    }
  }

  /** Reads numbers in the type that they are stored in, which may be narrower than their class. */
  private Tensor numbers(Tag tag, ElementType type, long... dims) throws IOException {
    Flaw.unless(
        Dims.size(dims) * type.bytes() == tag.bytes(), "an array's size does not fit its modes");
    RawArray array = new RawArray(type, in.order, true, dims);
    if (in.outer.code() != MatStream.COMPRESSED) {
      return array.inFile(source.path(), offset + tag.start());
    }
    array.checkFits(
        source, type.bytes(), Source.MOST_RATIO * Math.min(source.size(), in.outer.bytes()));
    try (MatStream again = new MatStream(source, offset)) {
      InputStream bytes = again.at(tag.start());
      return array.build(
          builder -> {
            array.copy(bytes, 0, Dims.size(dims), builder);
            bytes.transferTo(OutputStream.nullOutputStream()); // The checksum is at the end.
          });
    }
  }

  /** Fills in a sparse matrix, given each value's row and where each column starts among them. */
  public static Tensor dense(long[] dims, double[] rows, double[] starts, double[] values)
      throws IOException {
    Flaw.unless(dims.length == 2 && starts.length == dims[1] + 1, "a sparse matrix lacks columns");
    return new RawArray(ElementType.FLOAT64, ByteOrder.nativeOrder(), true, dims)
        .build(
            builder -> {
              for (int column = 0; column < dims[1]; column++) {
                Flaw.unless(
                    starts[column] <= starts[column + 1], "a sparse matrix is out of order");
                for (int i = (int) starts[column]; i < starts[column + 1]; i++) {
                  Flaw.unless(rows[i] >= 0 && rows[i] < dims[0], "a sparse matrix lacks a row");
                  builder.set(column * dims[0] + (long) rows[i], values[i]);
                }
              }
            });
  }
}
