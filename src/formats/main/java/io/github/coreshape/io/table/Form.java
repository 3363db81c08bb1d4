package io.github.coreshape.io.table;

import io.github.coreshape.tensor.Tensor;
import java.util.List;

/** One way to read a table, with the options that ask for it. */
sealed interface Form {
  Tensor read(SheetColumns table);

  String flags(SheetColumns table);

  /** Says what the reading gives, to follow "for" in a message. */
  String meaning(SheetColumns table);

  /** Long form, in which all columns but that of the values are modes. */
  record Rows() implements Form {
    @Override
    public Tensor read(SheetColumns table) {
      return LongForm.read(table);
    }

    @Override
    public String flags(SheetColumns table) {
      return "--layout long";
    }

    @Override
    public String meaning(SheetColumns table) {
      return "one entry to a row" + (table.hasHeader() ? " under a header" : "");
    }
  }

  /** Long form, with the last of several measurements as the value. */
  record OneColumn(List<Integer> indexColumns) implements Form {
    @Override
    public Tensor read(SheetColumns table) {
      throw new IllegalStateException("One of several columns is read only when it is named.");
    }

    @Override
    public String flags(SheetColumns table) {
      return LongForm.flags(table, indexColumns, table.width() - 1);
    }

    @Override
    public String meaning(SheetColumns table) {
      return "that column alone";
    }
  }

  /** Values in all columns after some with labels. */
  record Wide(int labelColumns) implements Form {
    @Override
    public Tensor read(SheetColumns table) {
      return Grid.read(table, labelColumns);
    }

    @Override
    public String flags(SheetColumns table) {
      return "--label-columns " + labelColumns;
    }

    @Override
    public String meaning(SheetColumns table) {
      String rows = first(table.headerRows(), "row");
      String columns = first(labelColumns, "column");
      String and = rows.isEmpty() || columns.isEmpty() ? "" : " and ";
      return (rows + columns).isEmpty()
          ? "a matrix of all cells"
          : "labels in " + rows + and + columns;
    }

    private static String first(int count, String line) {
      return count == 0 ? "" : "the first " + (count == 1 ? line : count + " " + line + "s");
    }
  }
}
