package io.github.coreshape.io.hdf5;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Attribute;
import io.github.coreshape.io.array.Datasets;
import io.github.coreshape.io.array.Variable;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.hdf5.ObjectHeader.MessageType;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;

/** HDF5 files, which take in netCDF-4, MINC 2 and MATLAB 7.3. This class finds their arrays. */
public record Hdf5(
    Hdf5File file, DimensionScales scales, List<Variable> refused, Map<Long, String> names) {
  static final int MOST_DEPTH = 32;

  public static boolean recognizes(Source source) throws IOException {
    if (source.gzipped()) {
      return source.start().startsWith("\u0089HDF");
    }
    try (FileChannel channel = FileChannel.open(source.path())) {
      return Hdf5File.superblock(channel) != Hdf5Fields.NONE;
    }
  }

  /** Lists the arrays, which can be read while the channel is open. */
  public static List<Variable> variables(Source source, FileChannel channel, ReadOptions options)
      throws IOException {
    Hdf5File file = new Hdf5File(source.path(), channel);
    return source.start().startsWith("MATLAB")
        ? Matlab73.variables(file, options)
        : new Hdf5(file, new DimensionScales(), new ArrayList<>(), new HashMap<>())
            .variables(source, options);
  }

  private List<Variable> variables(Source source, ReadOptions options) throws IOException {
    ObjectHeader root = new ObjectHeader(file, file.root);
    names.put(file.root, "");
    addGroup("", root, 0);
    Map<String, Attribute> global = Map.of();
    try {
      global = Messages.parsing(source, root::attributes);
    } catch (BadInputException e) {
      options.note(
          "The file's attributes were skipped, because %s", String.valueOf(e.getMessage()));
    }
    boolean netcdf =
        source.isNamed("nc", "nc4") || global.containsKey("_NCProperties") || scales.areNetcdfs();
    List<Variable> all =
        new Datasets(file.path, scales.datasets(netcdf, options), netcdf, options)
            .variables(global);
    all.addAll(refused);
    if (options.variable() != null) {
      String wanted = options.variable().replaceFirst("^/", "");
      String path = names.get(follow(file.root, wanted, 0));
      for (Variable found : List.copyOf(all)) {
        if (found.name().equals(path) && !wanted.equals(path)) {
          all.add(new Variable(wanted, found.dims(), Role.HELPER, found.reader()));
        }
      }
    }
    return all;
  }

  /** Lists each object under the first name that leads to it. */
  private void addGroup(String prefix, ObjectHeader group, int depth) {
    for (Map.Entry<String, Link> entry : Link.of(group).entrySet()) {
      String name = prefix + entry.getKey();
      if (entry.getValue() instanceof Link.Hard hard
          && names.putIfAbsent(hard.address(), name) == null) {
        Variable.listing(file.path, name, refused, () -> add(name, hard.address(), depth));
      } else if (entry.getValue() instanceof Link.External) {
        Flaw flaw = Flaw.unsupported("a link to another file", "read that file");
        refused.add(Variable.refused(name, new long[0], Role.OTHER, flaw));
      }
    }
  }

  private void add(String name, long address, int depth) {
    ObjectHeader header = new ObjectHeader(file, address);
    if (header.find(MessageType.LAYOUT) != null) {
      scales.add(new Hdf5Dataset(name, header));
    } else if (depth < MOST_DEPTH) {
      addGroup(name + "/", header, depth + 1);
    }
  }

  /** Returns the address that a path leads to from a group, through any links, or NONE. */
  private long follow(long group, String path, int depth) {
    long at = path.startsWith("/") ? file.root : group;
    for (String name : StringUtils.split(path, '/')) {
      Link link = at == Hdf5Fields.NONE ? null : Link.of(new ObjectHeader(file, at)).get(name);
      if (link instanceof Link.Soft soft && depth < MOST_DEPTH) {
        at = follow(at, soft.path(), depth + 1);
      } else {
        at = link instanceof Link.Hard hard ? hard.address() : Hdf5Fields.NONE;
      }
    }
    return at;
  }
}
