package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Attribute;
import io.github.coreshape.io.array.Matlab;
import io.github.coreshape.io.array.Variable;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.hdf5.Datatype.Kind;
import io.github.coreshape.io.hdf5.ObjectHeader.MessageType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the arrays of a MATLAB 7.3 file. A struct is a group, a cell is a dataset of references,
 * and each array has its modes in reverse.
 */
record Matlab73(Hdf5File file, ReadOptions options, List<Variable> variables, Set<Long> seen) {
  private static final String NUMBERS = "|double|single|logical|u?int\\d+";

  static List<Variable> variables(Hdf5File file, ReadOptions options) {
    Matlab73 finder = new Matlab73(file, options, new ArrayList<>(), new HashSet<>());
    finder.addFields("", new ObjectHeader(file, file.root), 0);
    return finder.variables;
  }

  private void addFields(String owner, ObjectHeader group, int depth) {
    for (Map.Entry<String, Link> field : Link.of(group).entrySet()) {
      if (field.getValue() instanceof Link.Hard hard && !field.getKey().startsWith("#")) {
        visit(owner, (owner.isEmpty() ? "" : ".") + field.getKey(), hard.address(), depth);
      }
    }
  }

  private void visit(String owner, String part, long address, int depth) {
    if (depth <= Hdf5.MOST_DEPTH && seen.add(address)) {
      Variable.listing(file.path, owner + part, variables, () -> add(owner, part, address, depth));
    }
  }

  private void add(String owner, String part, long address, int depth) {
    String name = owner + part;
    ObjectHeader header = new ObjectHeader(file, address);
    Map<String, Attribute> attributes = header.attributes();
    String kind = attributes.getOrDefault("MATLAB_class", Attribute.NONE).text();
    double[] rows = attributes.getOrDefault("MATLAB_sparse", Attribute.NONE).numbers();
    Hdf5Dataset dataset =
        header.find(MessageType.LAYOUT) == null ? null : new Hdf5Dataset(name, header);
    if (rows.length == 1) {
      addSparse(name, (long) rows[0], Link.of(header));
    } else if (dataset == null) {
      addFields(name, header, depth + 1);
    } else if (dataset.type().kind() == Kind.REFERENCE) { // A cell, or a field of several structs.
      double[] elements = dataset.type().decode(dataset.entries()).numbers();
      for (int i = 1; i <= elements.length; i++) {
        String element = kind.equals("cell") ? part + "{" + i + "}" : "(" + i + ")" + part;
        visit(owner, element, (long) elements[i - 1], depth + 1);
      }
    } else if (dataset.type().isNumeric()
        && kind.matches(NUMBERS)
        && !attributes.containsKey("MATLAB_empty")) {
      long[] dims = Dims.reversed(dataset.space().dims());
      Role role = kind.equals("logical") ? Role.NOT_REAL : Role.DATA;
      variables.add(
          new Variable(name, dims, role, () -> Tensors.mirrored(dataset.tensor(options))));
    } else {
      variables.add(Variable.other(name));
    }
  }

  private void addSparse(String name, long rows, Map<String, Link> parts) {
    Hdf5Dataset starts = part(parts, "jc");
    long[] dims = {rows, starts == null ? 0 : starts.space().size() - 1};
    Messages.Reading<Tensor> reader =
        () -> Matlab.dense(dims, read(part(parts, "ir")), read(starts), read(part(parts, "data")));
    variables.add(new Variable(name, dims, Role.DATA, reader));
  }

  private @Nullable Hdf5Dataset part(Map<String, Link> parts, String key) {
    return parts.get(key) instanceof Link.Hard link
        ? new Hdf5Dataset(key, new ObjectHeader(file, link.address()))
        : null;
  }

  private double[] read(@Nullable Hdf5Dataset part) throws IOException {
    return part == null || part.space().size() == 0
        ? new double[0]
        : part.tensor(options).toArray();
  }
}
