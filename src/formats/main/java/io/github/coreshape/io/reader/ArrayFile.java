package io.github.coreshape.io.reader;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Matlab;
import io.github.coreshape.io.array.Netcdf3;
import io.github.coreshape.io.array.Npy;
import io.github.coreshape.io.array.NpyHeader;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.array.Safetensors;
import io.github.coreshape.io.array.StoredType;
import io.github.coreshape.io.array.Variable;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.hdf5.Hdf5;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** An open file of named arrays: .safetensors, .npz, HDF5, netCDF or MATLAB. */
public final class ArrayFile implements NamedTensors {
  private final Source source;
  private final ReadOptions options;
  private final Set<String> notes = new LinkedHashSet<>();
  private final List<Variable> all;
  private final Map<String, Variable> byName = new LinkedHashMap<>();
  private @Nullable Closeable handle;
  private @Nullable Npz npz;
  private @Nullable Safetensors safetensors;

  ArrayFile(Source source, ReadOptions given) {
    this.source = source;
    options = given.notes(given.notes().andThen(notes::add));
    try {
      all = Messages.parsing(source, this::list);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    all.forEach(variable -> byName.putIfAbsent(variable.name(), variable));
  }

  /** Opens a file, and refuses one of any other format. */
  public static ArrayFile open(Path file) {
    return Messages.reading(
        file,
        () -> {
          Source source = Source.of(file);
          if (!recognizes(source)) {
            FileKinds.refuseKnown(source);
            throw new BadInputException(
                "%s is no file of named arrays: give a .safetensors, .npz, HDF5, netCDF or MATLAB"
                    + " file, or use fit for one tensor.",
                file);
          }
          return new ArrayFile(
              FileKinds.unpacked(source), ReadOptions.defaults().notes(note -> {}));
        });
  }

  static boolean recognizes(Source source) throws IOException {
    return Safetensors.recognizes(source)
        || Netcdf3.recognizes(source)
        || Npz.recognizes(source)
        || Hdf5.recognizes(source)
        || Matlab.recognizes(source);
  }

  private List<Variable> list() throws IOException {
    if (Npz.recognizes(source)) {
      handle = npz = new Npz(source.path());
      return npz.variables(options);
    } else if (Netcdf3.recognizes(source)) {
      return Netcdf3.variables(source, options);
    } else if (Hdf5.recognizes(source)) {
      FileChannel channel = FileChannel.open(source.path());
      handle = channel;
      return Hdf5.variables(source, channel, options);
    } else if (Matlab.recognizes(source)) {
      return Matlab.variables(source, options);
    }
    safetensors = new Safetensors(source);
    return safetensors.variables();
  }

  /** Reads the array that the options name, or else the only one that may be the data. */
  Tensor one() {
    return Variable.read(source.path(), all, options);
  }

  @Override
  public Map<String, long[]> dims() {
    Map<String, long[]> dims = new LinkedHashMap<>();
    for (Variable variable : byName.values()) {
      if (variable.role() == Role.UNREADABLE) {
        notes.add(Text.quote(variable.name()) + " cannot be read, so it is not fitted.");
      } else if (variable.role() == Role.DATA) {
        dims.put(variable.name(), variable.dims());
      }
    }
    return dims;
  }

  @Override
  public <T> T with(String name, Function<Tensor, T> work) {
    try (Tensor x = read(name)) {
      return work.apply(x);
    }
  }

  private Tensor read(String name) {
    Variable variable = Objects.requireNonNull(byName.get(name));
    return Tensors.owning(variable.read(source.path()));
  }

  @Override
  public List<String> notes() {
    return List.copyOf(notes);
  }

  public Set<String> names() {
    return byName.keySet();
  }

  /** Returns the texts that a safetensors file holds besides its arrays. */
  public Map<String, String> metadata() {
    return safetensors == null ? Map.of() : safetensors.metadata();
  }

  /** Returns an array's type, if the file states it under a name that NumPy may lack. */
  public Optional<StoredType> statedType(String name) {
    return Optional.ofNullable(safetensors).map(file -> file.array(name).type());
  }

  /** Returns the type that an array had. MATLAB stores whole doubles as narrow integers. */
  public StoredType type(String name, ElementType asRead) {
    StoredType type = statedType(name).orElse(StoredType.of(asRead));
    boolean narrow = !type.isFloat() && type.bytes() < Double.BYTES;
    return narrow && handle == null && Matlab.recognizes(source) ? StoredType.F64 : type;
  }

  /**
   * Returns what writes an array as an .npy file: byte for byte from .safetensors and .npz, and
   * else with the values that are read. It throws if they cannot be.
   */
  public AtomicFiles.Content asNpy(String name) {
    Npz zip = npz;
    if (zip != null) {
      return out -> zip.copy(name, 0, out);
    } else if (safetensors != null) {
      Safetensors.Array array = safetensors.array(name);
      return Npy.of(array.type(), array.dims(), array.content());
    }
    read(name).close();
    return out -> writeValues(name, out);
  }

  private void writeValues(String name, OutputStream out) throws IOException {
    try (Tensor x = read(name)) {
      StoredType type = type(name, x.type());
      long[] stated = Objects.requireNonNull(byName.get(name)).dims();
      out.write(NpyHeader.of(type.descr(), stated.length == 0 ? stated : x.dims()));
      type.writeExact(out, x);
    }
  }

  @Override
  public void close() {
    Uncheck.run(() -> IOUtils.close(handle));
  }
}
