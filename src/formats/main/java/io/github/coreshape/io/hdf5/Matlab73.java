package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.Attribute;
import io.github.coreshape.io.array.Matlab;
import io.github.coreshape.io.array.Variable;
import io.github.coreshape.io.array.Variable.Role;
import io.github.coreshape.io.hdf5.Datatype.Kind;
import io.github.coreshape.io.hdf5.ObjectHeader.MessageType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds the arrays of a MATLAB 7.3 file. A struct is a group, a cell is a dataset of references,
 * and each array has its modes in reverse.
 */
final class Matlab73 {
  private static final String NUMBERS = "|double|single|logical|u?int\\d+";

  private final Hdf5File file;
  private final ReadOptions options;
  private final List<Variable> variables = new ArrayList<>();
  private final Set<Long> seen = new HashSet<>();

  private Matlab73(Hdf5File file, ReadOptions options) {
    this.file = file;
    this.options = options;
  }

  static List<Variable> variables(Hdf5File file, ReadOptions options) throws IOException {
    Matlab73 finder = new Matlab73(file, options);
    finder.addFields("", new ObjectHeader(file, file.root), 0);
    return finder.variables;
  }

  private void addFields(String owner, ObjectHeader group, int depth) throws IOException {
    for (Map.Entry<String, Link> field : Link.of(group).entrySet()) {
      if (field.getValue() instanceof Link.Hard hard && !field.getKey().startsWith("#")) {
        visit(owner, (owner.isEmpty() ? "" : ".") + field.getKey(), hard.address(), depth);
      }
    }
  }

  private void visit(String owner, String part, long address, int depth) throws IOException {
    if (depth <= Hdf5.MOST_DEPTH && seen.add(address)) {
      Variable.listing(
          file.path,
          owner + part,
          variables,
          () -> add(owner, part, new ObjectHeader(file, address), depth));
    }
  }

  private void add(String owner, String part, ObjectHeader header, int depth) throws IOException {
    String name = owner + part;
    Map<String, Attribute> attributes = Hdf5Values.plain(Hdf5Values.attributesOf(header));
    String kind = attributes.getOrDefault("MATLAB_class", Attribute.NONE).text();
    double[] rows = attributes.getOrDefault("MATLAB_sparse", Attribute.NONE).numbers();
    if (rows.length == 1) {
      addSparse(name, (long) rows[0], Link.of(header));
      return;
    } else if (header.find(MessageType.LAYOUT) == null) {
      addFields(name, header, depth + 1);
      return;
    }
    Hdf5Dataset dataset = new Hdf5Dataset(name, header);
    if (dataset.type.kind() == Kind.REFERENCE) { // A cell, or a field of an array of structs.
      List<Long> elements = dataset.values().references();
      for (int i = 1; i <= elements.size(); i++) {
        String element = kind.equals("cell") ? part + "{" + i + "}" : "(" + i + ")" + part;
        visit(owner, element, elements.get(i - 1), depth + 1);
      }
    } else if (dataset.isNumeric()
        && kind.matches(NUMBERS)
        && !attributes.containsKey("MATLAB_empty")) {
      long[] stored = dataset.space.dims();
      long[] dims =
          IntStream.range(0, stored.length).mapToLong(n -> stored[stored.length - 1 - n]).toArray();
      Role role = kind.equals("logical") ? Role.NOT_REAL : Role.DATA;
      variables.add(new Variable(name, dims, role, () -> dataset.tensor(options).mirrored()));
    } else {
      variables.add(Variable.refused(name, Role.OTHER, Variable.notReal(file.path, name, false)));
    }
  }

  private void addSparse(String name, long rows, Map<String, Link> parts) {
    long columns =
        parts.get("jc") instanceof Link.Hard starts ? part(name, starts).space.size() - 1 : 0;
    long[] dims = {rows, columns};
    variables.add(
        new Variable(
            name,
            dims,
            Role.DATA,
            () ->
                Matlab.dense(
                    dims,
                    read(name, parts, "ir"),
                    read(name, parts, "jc"),
                    read(name, parts, "data"))));
  }

  private double[] read(String name, Map<String, Link> parts, String key) throws IOException {
    if (!(parts.get(key) instanceof Link.Hard link) || part(name, link).space.size() == 0) {
      return new double[0];
    }
    try (Tensor x = part(name, link).tensor(options)) {
      return x.toArray();
    }
  }

  private Hdf5Dataset part(String name, Link.Hard link) {
    return new Hdf5Dataset(name, new ObjectHeader(file, link.address()));
  }
}
